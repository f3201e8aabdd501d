import { start } from './addon.js';
import type { SparseRows } from './shapes.js';

/** The sum for (i, j) is scale[j] · Σ the user's weight · the gap's weight, wherever j is near i. */
export interface NearbyPairs {
  readonly sequences: SparseRows;
  readonly userWeights?: Float32Array;
  /** The weights of the places 1, 2, … after a movie, and before it. None is negative. */
  readonly after: Float32Array;
  readonly before: Float32Array;
  /** One for every movie. */
  readonly scales: Float32Array;
  /** The distinct movies that get a row. */
  readonly movies: Uint32Array;
  readonly threads: number;
}

/** Each row's `keep` greatest sums, best first, and padded with `NO_INDEX` and 0. */
export async function strongestPairs(
  job: NearbyPairs,
  keep: number,
): Promise<{ columns: Uint32Array; weights: Float32Array }> {
  const size = job.movies.length * keep;
  const [columns, weights] = [new Uint32Array(size), new Float32Array(size)];
  await start('nearbyPairs', { ...job, keep, outColumns: columns, out: weights });
  return { columns, weights };
}

/** All sums among `movies`, as a square matrix. */
export async function pairMatrix(job: NearbyPairs): Promise<Float32Array> {
  const out = new Float32Array(job.movies.length ** 2);
  await start('nearbyPairs', { ...job, keep: job.movies.length, out });
  return out;
}
