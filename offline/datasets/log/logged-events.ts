import { afterSeeing, KIND, type Seen, timeOfStars } from '../../../models/events/seen.js';
import type { Id } from '../../../models/ids.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Cells, Dataset } from '../dataset.js';
import type { LogState } from './log-state.js';

export const PAIR = ['user_id', 'movie_id'];

export interface FileFacts {
  readonly scale: RatingScale;
  /** The latest time in the files that is not in the future. Undefined if they have no times. */
  readonly latest: number | undefined;
}

interface FileRow {
  readonly user_id: Id;
  readonly movie_id: Id;
  readonly kind: number;
  readonly rating?: number | null;
  readonly rated_at: number;
  readonly time: number;
}

const keyOf = (userId: Id, movieId: Id): string => JSON.stringify([userId, movieId]);

/**
 * Adds `log_events`, which has the columns of `events`: a row for each pair that the log changes, to
 * take the place of the files' rows. `removals` are joins that leave out the rows that no longer count.
 */
export async function addLoggedEvents(
  dataset: Dataset,
  log: LogState,
  { scale, latest }: FileFacts,
  removals: string,
): Promise<void> {
  const inFiles = await rowsThatMayStand(dataset, log, latest ?? 0, removals);
  function* rows(): Generator<Cells> {
    for (const { userId, movieId, seen, place } of log.pairs()) {
      const before = inFiles.size > 0 ? inFiles.get(keyOf(userId, movieId)) : undefined;
      const after = afterSeeing(before, { ...seen, value: clampToScale(seen.value, scale) });
      if (after === before) continue;
      const stars = Number.isNaN(after.value) ? [null, null] : [after.value, timeOfStars(after)];
      yield [userId, movieId, after.kind, stars[0], stars[1] || null, after.time, place];
    }
  }
  await dataset.addTable(
    'log_events',
    {
      user_id: 'ID',
      movie_id: 'ID',
      kind: 'INTEGER',
      rating: 'DOUBLE',
      rated_at: 'BIGINT',
      time: 'BIGINT',
      place: 'INTEGER',
    },
    rows(),
  );
}

/** Logged stars replace any row of the files that is no later. Only the other rows have to be combined with the log. */
async function rowsThatMayStand(
  dataset: Dataset,
  log: LogState,
  latest: number,
  removals: string,
): Promise<Map<string, Seen>> {
  function* pairs(): Generator<Cells> {
    for (const { userId, movieId, seen } of log.pairs()) {
      const replacesUpTo = Number.isNaN(seen.value) ? -1 : timeOfStars(seen);
      if (replacesUpTo < latest) yield [userId, movieId, replacesUpTo];
    }
  }
  if (pairs().next().done) return new Map();
  await dataset.addTable('log_pairs', { user_id: 'ID', movie_id: 'ID', up_to: 'BIGINT' }, pairs());
  const files = dataset.has('events')
    ? 'SELECT * FROM events'
    : `SELECT *, ${KIND.rate} AS kind, time AS rated_at FROM (${await dataset.currentRowsSql('ratings')})`;
  const seconds = (column: string): string =>
    `CAST(least(coalesce(${column}, 0), ${latest}) AS DOUBLE) AS ${column}`;
  const rows = await dataset.rows<FileRow>(
    `SELECT user_id, movie_id, kind, rating, ${seconds('rated_at')}, ${seconds('time')}
     FROM (${files}) AS files JOIN log_pairs USING (user_id, movie_id) ${removals}
     WHERE coalesce(files.time, 0) > up_to`,
    PAIR,
  );
  return new Map(
    rows.map(({ user_id, movie_id, kind, rating, rated_at, time }) => [
      keyOf(user_id, movie_id),
      { kind, value: rating ?? NaN, time, ratedAt: rated_at },
    ]),
  );
}
