import type { Manifest } from '../models/store/manifest.js';
import type { ColumnNames } from '../offline/datasets/dataset-options.js';
import type { SparkOptions } from '../offline/engines/spark/options.js';
import { silentProgress } from '../common/progress.js';
import { SETTING_NAMES, type TrainSettingsInput } from '../offline/train/settings.js';
import { checkOptions } from './check-options.js';

/** The flags of `usher train`, in camel case. `spark` stands for those of the engine. */
export interface TrainOptions extends Omit<TrainSettingsInput, 'engine'> {
  /** A folder, a zip, one ratings file, or the name of a MovieLens release. */
  readonly data: string;
  /** The model store. */
  readonly out: string;
  /** A SQLite file or a `postgres://` URL, whose ratings override the files'. */
  readonly ratingsLog?: string;
  readonly skipBadRows?: boolean;
  readonly columns?: ColumnNames;
  /** Trains on Spark, instead of this machine. */
  readonly spark?: SparkOptions;
  /** By default, `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** Trains a model, and publishes it as the store's current version. */
export async function train(options: TrainOptions): Promise<Manifest> {
  const settings = SETTING_NAMES.filter((name) => name !== 'engine');
  checkOptions(
    options,
    ['data', 'out'],
    ['ratingsLog', 'skipBadRows', 'columns', 'spark', 'onWarning', ...settings],
  );
  const { onWarning: warn = (message) => process.emitWarning(message, 'UsherWarning') } = options;
  // Only now, so that a program that just serves never loads DuckDB.
  const { runTraining } = await import('./run-training.js');
  return runTraining(options, { ...silentProgress, warn });
}
