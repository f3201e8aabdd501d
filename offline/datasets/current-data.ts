import { InputError } from '../../common/input-error.js';
import type { RatingScale } from '../../models/ratings/rating-scale.js';
import type { Dataset } from './dataset.js';
import { scaleOfFiles, type ScaleSettings } from './feedback/rating-scale.js';
import { applyLog } from './log/apply-log.js';
import type { LogState } from './log/log-state.js';

/** What the files decide, whatever the log holds. */
export interface DataShape {
  readonly scale: RatingScale;
  /** Whether each user's events have an order. Files with none gain none from a log. */
  readonly hasOrder: boolean;
}

/** Makes a data set's tables the current data: its files, with the log over them. Training, evaluation and reports all start here. */
export async function makeCurrent(
  dataset: Dataset,
  log: LogState | undefined,
  settings: ScaleSettings = {},
  warn = (message: string): void => dataset.warn(message),
): Promise<DataShape> {
  await dataset.load('ratings');
  await dataset.load(dataset.mainTable);
  const scale = await scaleOfFiles(dataset, settings, warn);
  const timed = await dataset.rows(
    `SELECT 1 AS found FROM ${dataset.mainTable} WHERE time IS NOT NULL LIMIT 1`,
  );
  if (log && !log.isEmpty) {
    // A log cannot be corrected as a file can, so a rating from a wider scale does not stop the run.
    const outside = log.stars.filter((stars) => stars < scale.low || stars > scale.high).length;
    if (outside > 0) {
      dataset.warn(
        `The log has ratings outside the scale, ${scale.low} to ${scale.high}: ${outside}. Each counts as the nearer end.`,
      );
    }
    await applyLog(dataset, log, scale);
  }
  return { scale, hasOrder: dataset.context.ordered || timed.length > 0 };
}

export function nothingLeftError({ name }: Dataset): InputError {
  return new InputError(
    `The log has erased, forgotten or deleted every rating of ${name}, and has none of its own.`,
  );
}
