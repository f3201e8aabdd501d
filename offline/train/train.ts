import type { Manifest } from '../../models/store/manifest.js';
import type { SparkOptions } from '../engines/spark/options.js';
import { withSpark } from '../engines/spark/session.js';
import { parseSettings } from './settings.js';
import { trainOnCluster } from './spark/train-on-cluster.js';
import { trainModel, type TrainOptions } from './train-model.js';

/** Trains on a cluster if one is given, and else on this machine. */
export async function train(options: TrainOptions, cluster?: SparkOptions): Promise<Manifest> {
  if (!cluster) return trainModel(options);
  // Before Spark takes its time to start.
  parseSettings(options);
  return withSpark(cluster, options, (spark) => trainOnCluster(spark, options));
}
