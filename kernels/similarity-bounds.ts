import { largeBuffer, start } from './addon.js';
import type { LikeSlices } from './like-slices.js';

/**
 * Vectors in 8 bits, with what it takes to bound each row's error. They lie in bands of 64 rows, and
 * within a band by column, so that a query of a few tags reads little.
 */
export interface CoarseVectors {
  readonly levels: Uint8Array;
  readonly scales: Float64Array;
}

/** Profiles in the form that is quickest to bound. The places of `recent` follow those of `settled`. */
export interface SlicedProfiles {
  readonly vectors: Float32Array;
  readonly settled: LikeSlices;
  readonly recent: LikeSlices;
  /** For each place, 1 / its user's norm. A place with 0 gets −Infinity. */
  readonly weights: Float32Array;
}

const SCALE_FIELDS = 3;
export const BAND_ROWS = 64;

export async function quantiseRows(vectors: Float32Array, width: number): Promise<CoarseVectors> {
  const rows = vectors.length / width;
  const coarse = {
    levels: new Uint8Array(largeBuffer(BAND_ROWS * Math.ceil(rows / BAND_ROWS) * width)),
    scales: new Float64Array(SCALE_FIELDS * rows),
  };
  await start('quantiseRows', { ...coarse, vectors, width });
  return coarse;
}

/**
 * Writes for each place a little more than `similarities` would, and never less. `coarse` stands for
 * the first of the profiles' vectors, and any others are read as they are.
 */
export async function similarityBounds(
  profiles: SlicedProfiles,
  coarse: CoarseVectors,
  query: Float64Array,
  threads: number,
  out: Float32Array,
): Promise<void> {
  await start('similarityBounds', { ...profiles, ...coarse, query, out, threads });
}
