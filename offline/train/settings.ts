import { usableCores } from '../../common/cores.js';
import { duration } from '../../common/duration.js';
import { z } from 'zod';
import { ALGORITHM_NAMES, ALGORITHM_SETTINGS } from '../../models/algorithms/index.js';
import type { Progress } from '../../common/progress.js';
import type { Erasure } from '../../models/events/erasure.js';
import type { Fingerprint } from '../../models/ratings/fingerprint.js';
import type { LogReading } from '../../models/ratings/log-position.js';
import { scaleEnds } from '../../models/ratings/rating-scale.js';
import type { ReadingOptions } from '../datasets/dataset-options.js';

/** What `train` and `evaluate` share. Each setting is a flag, and an option of the library. */
export const fitSettings = z.object({
  algorithms: z
    .array(z.enum(ALGORITHM_NAMES))
    .min(1)
    .optional()
    .describe(`some of ${ALGORITHM_NAMES.join(',')} (default: all)`),
  seed: z.int32().default(1).describe('the same data, seed and machine give the same model'),
  threads: z
    .int()
    .min(1)
    .max(1024)
    .default(usableCores())
    .describe('threads to work on, by default one per core'),
  tune: z
    .boolean()
    .default(true)
    .describe('use default penalties, instead of choosing them on a validation split'),
  ordered: z
    .boolean()
    .default(false)
    .describe("each user's rows are oldest first, for data without times"),
  likeAbove: z
    .number()
    .optional()
    .describe('a rating above this is a like (default: 0.8 × the top of the scale)'),
  ratingScale: scaleEnds.describe('the ends of the scale (default: 1,5, widened to fit)'),
  textModel: z
    .string()
    .min(1)
    .default('Xenova/all-MiniLM-L6-v2')
    .describe('what encodes descriptions: a name on the Hugging Face Hub, a folder, or none'),
  ...ALGORITHM_SETTINGS,
});

export const trainSettings = fitSettings.extend({
  reports: z.boolean().default(true).describe('do not store the reports that GET /reports serves'),
  warm: z
    .boolean()
    .default(false)
    .describe("go on from the store's current model, and take over the flags that are not given"),
  incrementalFrom: z
    .int()
    .min(1)
    .default(3_000_000)
    .describe('from so many events, --warm works only on what has changed, if the files have not'),
  guard: z
    .boolean()
    .default(true)
    .describe('publish even a model that is clearly worse than the current one'),
  // At least two, because a service may still be loading the previous version.
  keep: z.int().min(2).default(5).describe('versions that the store keeps'),
  eraseWithin: duration
    .default('7d')
    .describe('how long after an erasure an older version that has the person may stay'),
});

export type TrainSettings = z.output<typeof fitSettings>;
export type ModelSettings = z.output<typeof trainSettings>;

export interface TrainOptions extends z.input<typeof trainSettings>, ReadingOptions {
  /** A folder, a zip, one ratings file, or the name of a MovieLens release. Without it, all comes from the log. */
  readonly data?: string;
  /** The model store. */
  readonly out: string;
  /** The ratings log, which is laid over the files. */
  readonly log?: LogReading;
  /** Gets the erasures that the new model holds, and the fingerprint of its files. */
  readonly beforePublishing?: (
    erasures: readonly Erasure[],
    fingerprint?: Fingerprint,
  ) => Promise<void>;
  readonly progress?: Progress;
  /** Gets the short form of what was made of the files, with sample values. */
  readonly onReading?: (lines: string[]) => void;
}
