import { z } from 'zod';
import { MAX_RANK } from '../../kernels/index.js';
import { f32 } from '../store/part.js';
import { type Objective, objectiveSchema } from './row-equations.js';

/** The settings that every algorithm with factors shares. */
export const FACTOR_SETTINGS = {
  rank: z.int().min(1).max(MAX_RANK).default(64).describe('factors per user and movie'),
  iterations: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('rounds of ALS (default: 10, or fewer on over 20 million events)'),
  solver: z
    .enum(['native', 'ml-matrix'])
    .default('native')
    .describe('ml-matrix is exact and portable, but slow'),
};

export type FactorSettings = z.output<z.ZodObject<typeof FACTOR_SETTINGS>>;

export interface Factorisation extends FactorSettings {
  readonly iterations: number;
  readonly objective: Objective;
  readonly seed: number;
  readonly threads: number;
  /** No number of iterations was asked for, so fewer may be run where more would add nothing. */
  readonly mayStopEarly?: boolean;
  /** With `mayStopEarly`, the early iterations need only one user in every `sampleStep`. */
  readonly sampleStep?: number;
  /** An earlier fit's movie factors, for a warm start. An engine that cannot do so starts afresh. */
  readonly start?: {
    readonly factors: Float32Array;
    readonly biases?: Float32Array;
    readonly users?: { readonly factors: Float32Array; readonly biases: Float32Array };
  };
}

export const factorsSchema = z.object({
  stride: z.int(),
  objective: objectiveSchema,
  userFactors: f32,
  movieFactors: f32,
});

/** A row of n ratings has the penalty λ·n^exponent. */
export interface PenaltyLaw {
  readonly exponent: number;
  /** Where the search for λ starts: for five stars, and `USUAL_SIZE` ratings. */
  readonly start: number;
  /** The best λ grows roughly as this power of the number of ratings. */
  readonly growth: number;
}

export const USUAL_SIZE = 100_000;

/** The penalty for `times` as many ratings. */
export function grown(penalty: number, times: number, growth: number): number {
  return Number((penalty * times ** growth).toPrecision(3));
}

/** Keeps every system solvable, and within float32, whatever λ was asked for. */
export function safePenalty(penalty: number): number {
  return Math.min(Math.max(penalty, 1e-3), 1e8);
}
