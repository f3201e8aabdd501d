import type { Id } from '../../../models/ids.js';
import {
  type Fingerprint,
  fingerprintOf,
  isSameDataSet,
  otherDataError,
  SAMPLED_USERS,
  withoutErased,
} from '../../../models/ratings/fingerprint.js';
import type { Dataset } from '../dataset.js';
import type { LogState } from './log-state.js';
import { PAIR } from './logged-events.js';

/** Refuses files that are not those of the log's data set. Otherwise gives their fingerprint, if there is a log. */
export async function checkOwner(
  dataset: Dataset,
  log: LogState,
  likeAbove: number,
): Promise<Fingerprint | undefined> {
  if (!log.end) return undefined;
  const table = dataset.mainTable;
  const rows = await dataset.rows<{ user_id: Id; movie_id: Id; rating?: number; time: number }>(
    `SELECT user_id, movie_id, rating, CAST(coalesce(time, 0) AS DOUBLE) AS time FROM ${table}
     SEMI JOIN (SELECT DISTINCT user_id FROM ${table} ORDER BY user_id LIMIT ${SAMPLED_USERS}) AS sampled USING (user_id)`,
    PAIR,
  );
  const own = fingerprintOf(
    rows
      .sort((a, b) => a.time - b.time)
      .map((row) => [row.user_id, row.movie_id, row.rating ?? NaN]),
    likeAbove,
    log.end.id,
  );
  if (log.fingerprint && !isSameDataSet(log.fingerprint, own)) throw otherDataError(dataset.name);
  // Training without the files does not free the log from them.
  return withoutErased(
    rows.length > 0 ? own : { ...own, ...log.fingerprint, likeAbove },
    log.erasures,
  );
}
