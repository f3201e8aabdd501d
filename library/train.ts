import { parseOptions } from '../common/parse-options.js';
import { silentProgress } from '../common/progress.js';
import type { Manifest } from '../models/store/manifest.js';
import { type TrainOptions, trainOptions } from './train-options.js';

/** Trains a model, and publishes it as the store's current version. */
export async function train(options: TrainOptions): Promise<Manifest> {
  parseOptions(trainOptions, options);
  const { onWarning: warn = (message) => process.emitWarning(message, 'UsherWarning') } = options;
  // Only now, so that a program that just serves never loads DuckDB.
  const { runTraining } = await import('./run-training.js');
  return runTraining(options, { ...silentProgress, warn });
}
