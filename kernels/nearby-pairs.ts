import { start } from './addon.js';
import type { SparseRows } from './shapes.js';
import { WEIGHTINGS } from './sources.js';

/** The sum for (i, j) is scale[j] · Σ the user's weight · the gap's weight, wherever j is near i. */
export interface PairWeighting {
  readonly userWeights?: Float32Array;
  /** The weights of the places 1, 2, … after a movie, and before it. None is negative. */
  readonly after: Float32Array;
  readonly before: Float32Array;
  /** One for every movie. */
  readonly scales: Float32Array;
}

export interface NearbyPairs {
  readonly sequences: SparseRows;
  /** Up to `WEIGHTINGS`, which share one pass. Each has a result of its own. */
  readonly weightings: readonly PairWeighting[];
  /** The distinct movies that get a row. */
  readonly movies: Uint32Array;
  readonly threads: number;
}

/** Each row's `keep` greatest sums, best first, and padded with `NO_INDEX` and 0. */
export async function strongestPairs(
  job: NearbyPairs,
  keep: number,
): Promise<{ columns: Uint32Array; weights: Float32Array }[]> {
  const size = job.movies.length * keep;
  const outColumns = new Uint32Array(job.weightings.length * size);
  const out = new Float32Array(outColumns.length);
  await start('nearbyPairs', { ...inLanes(job), keep, outColumns, out });
  return job.weightings.map((_, lane) => ({
    columns: outColumns.subarray(lane * size, (lane + 1) * size),
    weights: out.subarray(lane * size, (lane + 1) * size),
  }));
}

/** All sums among `movies`, as square matrices. */
export async function pairMatrices(job: NearbyPairs): Promise<Float32Array[]> {
  const size = job.movies.length ** 2;
  const out = new Float32Array(job.weightings.length * size);
  await start('nearbyPairs', { ...inLanes(job), keep: job.movies.length, out });
  return job.weightings.map((_, lane) => out.subarray(lane * size, (lane + 1) * size));
}

function inLanes({ weightings, ...job }: NearbyPairs): object {
  const lanes = weightings.length === 1 ? 1 : WEIGHTINGS;
  const woven = (field: keyof PairWeighting, filler: number): Float32Array => {
    const length = Math.max(...weightings.map((one) => one[field]?.length ?? 0));
    const values = new Float32Array(length * lanes).fill(filler);
    weightings.forEach((one, lane) =>
      one[field]?.forEach((value, at) => (values[at * lanes + lane] = value)),
    );
    return values;
  };
  return {
    ...job,
    weightings: weightings.length,
    userWeights: weightings.some((one) => one.userWeights) ? woven('userWeights', 1) : undefined,
    after: woven('after', 0),
    before: woven('before', 0),
    scales: woven('scales', 0),
  };
}
