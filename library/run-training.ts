import { InputError } from '../common/input-error.js';
import type { Manifest } from '../models/store/manifest.js';
import { isClusterPlace } from '../offline/engines/spark/options.js';
import { withSpark } from '../offline/engines/spark/session.js';
import type { Progress } from '../common/progress.js';
import { parseSettings } from '../offline/train/settings.js';
import { trainOnCluster } from '../offline/train/spark/train-on-cluster.js';
import { trainModel } from '../offline/train/train-model.js';
import { pagesForTraining } from '../services/ratings/pages-for-training.js';
import type { TrainOptions } from './train.js';

/** Joins the trainer to the ratings log and to an engine, for the command and the library alike. */
export async function runTraining(
  { ratingsLog, spark: cluster, ...given }: TrainOptions,
  progress: Progress,
): Promise<Manifest> {
  const warn = (message: string): void => progress.warn(message);
  const logPages = ratingsLog === undefined ? undefined : pagesForTraining(ratingsLog, warn);
  const options = { ...given, logPages, progress };
  if (!cluster) {
    if (isClusterPlace(given.out)) throw new InputError(`Only Spark can write to ${given.out}.`);
    return trainModel(options);
  }
  // Before Spark takes its time to start.
  parseSettings(options);
  return withSpark(cluster, options, (spark) => trainOnCluster(spark, options));
}
