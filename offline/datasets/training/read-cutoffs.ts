import type { TrainedCutoffs } from '../../../models/events/cutoffs.js';
import { KIND } from '../../../models/events/seen.js';
import { compareIds, type Id } from '../../../models/ids.js';
import type { Dataset } from '../dataset.js';
import type { LogState } from '../log/log-state.js';
import { PAIR } from '../log/logged-events.js';

/** What a model must know to give late events their place. */
export async function readCutoffs(dataset: Dataset, log: LogState): Promise<TrainedCutoffs> {
  const starsUnderThumbs = ['events', 'log_events']
    .filter((table) => dataset.has(table))
    .map(
      (table) => `SELECT user_id, movie_id, CAST(rated_at AS DOUBLE) AS time FROM ${table}
        WHERE kind <> ${KIND.rate} AND rated_at > 0`,
    )
    .join(' UNION ALL ');
  const rows = starsUnderThumbs
    ? await dataset.rows<{ user_id: Id; movie_id: Id; time: number }>(starsUnderThumbs, PAIR)
    : [];
  const stars = rows
    .sort((a, b) => compareIds(a.user_id, b.user_id) || compareIds(a.movie_id, b.movie_id))
    .map(({ user_id, movie_id, time }) => [user_id, movie_id, time] as const);
  return { ...log.cutoffs.packed(), erasures: log.erasures, stars };
}
