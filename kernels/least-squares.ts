import { run, start } from './addon.js';
import type { SparseRows } from './shapes.js';

/**
 * One half step of ALS. For each row with n entries, over the `fixed` rows v that it names, and with
 * λ = penalty · n^penaltyExponent:
 *
 * - On ratings r, it minimises Σ (r − mean − fixedBias − b − x·v)² + λ|x|² + biasPenalty·b².
 * - With `base`, on weights w, it solves (base + alpha·Σ w·v·vᵀ + λI) x = (1 + alpha)·Σ w·v.
 *
 * A row with no entries becomes 0.
 */
export interface HalfStep {
  readonly stride: number;
  readonly rows: SparseRows;
  /** Ratings or weights, beside `rows.columns`. Without them, each is 1. */
  readonly values?: Float32Array;
  readonly fixed: Float32Array;
  readonly fixedBiases?: Float32Array;
  /** The Gram matrix of `fixed`, which selects the implicit form. */
  readonly base?: Float32Array;
  readonly mean: number;
  readonly alpha: number;
  readonly penalty: number;
  readonly penaltyExponent: number;
  readonly biasPenalty: number;
  /** Conjugate-gradient steps from the present `factors`, or 0 for the exact solution. */
  readonly steps: number;
  /** A row moves this many times the way to its solution. By default 1. */
  readonly relaxation?: number;
  /**
   * If given, the entries whose row and column add up to a multiple of 256 are held out, and each
   * row's sum of squared errors on them is written here.
   */
  readonly probeErrors?: Float64Array;
  /** Written in place. */
  readonly factors: Float32Array;
  /** Written in place. Without them, b is 0. */
  readonly biases?: Float32Array;
  readonly threads: number;
}

export async function halfStep(step: HalfStep): Promise<void> {
  await start('halfStep', step);
}

export function halfStepSync(step: HalfStep): void {
  run('halfStep', step);
}

/** Σ v·vᵀ over the rows v of `factors`. */
export async function gram(
  factors: Float32Array,
  stride: number,
  threads: number,
): Promise<Float32Array> {
  const out = new Float32Array(stride * stride);
  await start('gram', { factors, stride, out, threads });
  return out;
}
