import type { Progress } from '../common/progress.js';
import type { Manifest } from '../models/store/manifest.js';
import { trainModel } from '../offline/train/train-model.js';
import { withEngine } from '../offline/with-engine.js';
import { logPages } from '../services/ratings/log-pages.js';
import type { TrainOptions } from './train-options.js';

/** Joins the trainer to the ratings log and to an engine, for the command and the library alike. */
export function runTraining(
  { ratingsLog, spark, ...given }: TrainOptions,
  progress: Progress,
  onReading?: (lines: string[]) => void,
): Promise<Manifest> {
  // A first training comes before any log.
  const warn = (missing: string): void =>
    progress.warn(`${missing} Training on the files alone; usher serve makes the log.`);
  const pages = ratingsLog === undefined ? undefined : logPages(ratingsLog, warn);
  const options = { ...given, logPages: pages, progress, onReading };
  return withEngine(spark, options, (engine) => trainModel(engine, options));
}
