import { epochNow } from '../../common/epoch-now.js';
import { InputError } from '../../common/input-error.js';
import type { Marks } from '../../models/events/marks.js';
import type { Fingerprint } from '../../models/ratings/fingerprint.js';
import type { RatingScale } from '../../models/ratings/rating-scale.js';
import type { Dataset } from './dataset.js';
import {
  scaleOf,
  type ScaleSettings,
  valuesOfFiles,
  valuesOfLog,
} from './feedback/rating-scale.js';
import { applyLog } from './log/apply-log.js';
import { checkOwner } from './log/check-owner.js';
import { LogState } from './log/log-state.js';
import { readEpisodes } from './training/read-episodes.js';
import { readMarks } from './training/read-marks.js';
import { PROGRESS_TABLES } from './training/read-progress.js';

/** What the files decide, whatever the log holds. Where they have no events, the log decides. */
export interface DataShape {
  readonly scale: RatingScale;
  /** Whether each user's events have an order. Files with none gain none from a log. */
  readonly hasOrder: boolean;
  /** The time at which the files end, where a log goes on from them. */
  readonly endOfFiles?: number;
  /** For the log to keep, where there is one. */
  readonly fingerprint?: Fingerprint;
}

/** Makes a data set's tables the current data: its files, with the log over them and each series as one title. Training, evaluation and reports all start here. */
export async function makeCurrent(
  dataset: Dataset,
  given: LogState | undefined,
  settings: ScaleSettings = {},
  warn = (message: string): void => dataset.warn(message),
): Promise<DataShape & { readonly marks: Marks }> {
  const log = given ?? new LogState();
  await dataset.load('ratings');
  await dataset.load(dataset.mainTable);
  const values = await valuesOfFiles(dataset);
  if (!values) await checkWithoutRatings(dataset, log);
  const scale = scaleOf(values ?? valuesOfLog(log, settings), settings, warn);
  const now = epochNow();
  const [{ past, last }] = await dataset.rows<{ past?: number | null; last?: number | null }>(
    `SELECT CAST(max(if(time <= ${now}, time, NULL)) AS DOUBLE) AS past, CAST(max(time) AS DOUBLE) AS last FROM ${dataset.mainTable}`,
  );
  const latest = past ?? (typeof last === 'number' ? now : undefined);
  const hasFutureTimes = (last ?? 0) > now;
  // A table that was loaded later would undo the change on Spark.
  if (hasFutureTimes) await dataset.load(...dataset.tables);
  const fingerprint = await checkOwner(dataset, log, scale.likeAbove);
  const episodes = await readEpisodes(dataset, log);
  const hasProgress = PROGRESS_TABLES.some((table) => dataset.has(table));
  let marks: Marks;
  if (!log.isEmpty || episodes.seriesIds.size > 0 || hasProgress) {
    // A log cannot be corrected as a file can, so a rating from a wider scale does not stop the run.
    const outside = log.stars.filter((stars) => stars < scale.low || stars > scale.high).length;
    if (outside > 0) {
      dataset.warn(
        `The log has ratings outside the scale, ${scale.low} to ${scale.high}: ${outside}. Each counts as the nearer end.`,
      );
    }
    marks = await applyLog(dataset, log, { scale, latest }, episodes);
  } else {
    if (dataset.has('marks')) await dataset.load('marks');
    marks = await readMarks(dataset, log.marks, '', latest ?? 0);
  }
  if (hasFutureTimes) await endTimesAt(dataset, latest ?? now);
  return {
    scale,
    hasOrder: dataset.context.ordered || latest !== undefined || !values,
    endOfFiles: !log.isEmpty || dataset.has('viewings') ? (latest ?? 0) : undefined,
    fingerprint,
    marks,
  };
}

/** A new service has no ratings, but neither has a failed export. */
async function checkWithoutRatings(dataset: Dataset, log: LogState | undefined): Promise<void> {
  if (dataset.has('movies')) await dataset.load('movies');
  const hasMovies =
    dataset.has('movies') && (await dataset.rows('SELECT 1 AS one FROM movies LIMIT 1')).length > 0;
  if (!hasMovies && !log?.end)
    throw new InputError(`${dataset.name} has no ratings and no movies.`);
  for (const { name, role } of dataset.context.findings.files)
    if (role === 'ratings' || (role === 'movies' && !hasMovies))
      dataset.warn(`${name} has no rows.`);
}

/** A row cannot be later than its file, and the latest sound row is all that tells when that was written. */
async function endTimesAt(dataset: Dataset, latest: number): Promise<void> {
  const timed = { ratings: ['time'], events: ['time', 'rated_at'] };
  for (const [table, columns] of Object.entries(timed))
    for (const column of dataset.has(table) ? columns : [])
      await dataset.capColumn(table, column, latest);
}
