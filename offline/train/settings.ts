import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { MAX_RANK } from '../../kernels/index.js';
import { InputError } from '../../common/input-error.js';

const settingsSchema = z.object({
  /** The same data, seed and machine give the same model. */
  seed: z.int32().default(1),
  /** Changes only the time taken. */
  threads: z.int().min(1).max(1024).default(availableParallelism()),
  /** Factors per user and movie, in both factorisations. */
  rank: z.int().min(1).max(MAX_RANK).default(64),
  /** By default 10 for ALS on ratings, and 6 for implicit ALS, which settles sooner. */
  iterations: z.int().min(1).max(1000).optional(),
  /** Whether to choose the penalties and the blend on a validation split. */
  tune: z.boolean().default(true),
  /** `ml-matrix` solves every row exactly, in TypeScript, and far more slowly. */
  solver: z.enum(['native', 'ml-matrix']).default('native'),
  /** What makes the passes over the ratings. It decides the form of the penalties. */
  engine: z.enum(['duckdb', 'spark']).default('duckdb'),
  /** By default, 0.8 × the top of the scale. */
  likeAbove: z.number().optional(),
  /** By default, 1 to 5, widened to hold every rating. */
  ratingScale: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low < high, 'the low end must be below the high end')
    .optional(),
  /** Fixes λ of ALS on ratings, which is then not tuned. */
  ratingPenalty: z.number().min(0).optional(),
  /** Fixes λ of implicit ALS, which is then not tuned. */
  rankerPenalty: z.number().min(0).optional(),
  /** Whether to store the reports that need no parameter. */
  reports: z.boolean().default(true),
  /** How many versions the store keeps. A service may still be loading the one before the last. */
  keep: z.int().min(2).default(5),
});

export const SETTING_NAMES: readonly string[] = Object.keys(settingsSchema.shape);

export type TrainSettings = z.output<typeof settingsSchema>;
export type TrainSettingsInput = z.input<typeof settingsSchema>;

export function parseSettings(given: TrainSettingsInput): TrainSettings {
  const parsed = settingsSchema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${path.join('.')}: ${message}`);
}
