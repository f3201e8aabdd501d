import { z } from 'zod';
import { readingOptions } from '../offline/datasets/dataset-options.js';
import type { SparkOptions } from '../offline/engines/spark/options.js';
import { trainSettings } from '../offline/train/settings.js';
import { logChoice } from './log-choice.js';

/** Strict, because JavaScript has no compiler to catch a mistyped option. */
export const trainOptions = z.strictObject({
  /** A folder, a zip, one ratings file, or the name of a MovieLens release. Without it, all comes from the log. */
  data: z.string().optional(),
  /** The model store. */
  out: z.string(),
  ratingsLog: logChoice,
  ...readingOptions.shape,
  /** Trains on Spark, instead of this machine. */
  spark: z.custom<SparkOptions>().optional(),
  /** By default, `process.emitWarning`. */
  onWarning: z.custom<(message: string) => void>().optional(),
  ...trainSettings.shape,
});

/** The flags of `usher train`, in camel case. `spark` stands for those of the engine. */
export type TrainOptions = z.input<typeof trainOptions>;
