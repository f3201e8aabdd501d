import { SHARE } from '../../../models/events/viewing.js';
import type { Id } from '../../../models/ids.js';
import type { Dataset } from '../dataset.js';
import type { LogState } from '../log/log-state.js';
import { PAIR } from '../log/logged-events.js';

/** The unfinished plays of a viewing log, and the reports in a file beside the ratings. */
export const PROGRESS_TABLES = ['progress', 'viewings'];

interface Report {
  readonly user_id: Id;
  readonly movie_id: Id;
  readonly share: number;
  readonly time: number;
}

/** Takes the files' reports of progress into the log's state, where they count at their own times. `removals` are joins that leave out what the log has removed. */
export async function readProgress(
  dataset: Dataset,
  log: LogState,
  removals: string,
  now: number,
): Promise<void> {
  for (const table of PROGRESS_TABLES.filter((name) => dataset.has(name))) {
    const reports = await dataset.rows<Report>(
      `SELECT user_id, movie_id, share, CAST(least(coalesce(time, 0), ${now}) AS DOUBLE) AS time
       FROM ${table} ${removals} WHERE share IS NOT NULL ORDER BY time, share, user_id, movie_id`,
      PAIR,
    );
    for (const { user_id: userId, movie_id: movieId, share, time: timestamp } of reports) {
      // At the same time, the log's own report is the later.
      if (log.marks.get(userId, movieId).viewing?.time === timestamp && share < SHARE.finished)
        continue;
      log.mark({ type: 'watch', userId, movieId, value: Math.max(share, 0), timestamp }, 'watch');
    }
  }
}
