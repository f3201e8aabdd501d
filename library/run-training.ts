import type { Progress } from '../common/progress.js';
import type { Manifest } from '../models/store/manifest.js';
import { trainModel } from '../offline/train/train-model.js';
import { withEngine } from '../offline/with-engine.js';
import { pagesForTraining } from '../services/ratings/pages-for-training.js';
import type { TrainOptions } from './train-options.js';

/** Joins the trainer to the ratings log and to an engine, for the command and the library alike. */
export function runTraining(
  { ratingsLog, spark, ...given }: TrainOptions,
  progress: Progress,
  onReading?: (lines: string[]) => void,
): Promise<Manifest> {
  const warn = (message: string): void => progress.warn(message);
  const logPages = ratingsLog === undefined ? undefined : pagesForTraining(ratingsLog, warn);
  const options = { ...given, logPages, progress, onReading };
  return withEngine(spark, options, (engine) => trainModel(engine, options));
}
