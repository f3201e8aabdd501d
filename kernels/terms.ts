import { run } from './addon.js';
import type { WeightedTable } from './sources.js';

/** A movie past the last row is left out. `sums` has two values for each term. */
export interface TermRows {
  readonly rows: WeightedTable;
  readonly movies: Uint32Array;
  readonly sums: Float32Array;
}

/** Adds each movie's row times each of its two shares. Without shares, it sets the rows' terms back to 0. */
export function addTerms({ rows, movies, sums }: TermRows, shares?: Float32Array): void {
  run('addTerms', { rows, movies, sums, shares });
}

/** Adds each movie's two products with `sums`, over its terms of kind k, to the rows 2k and 2k + 1 of `out`. */
export function compareTerms(
  { rows, movies, sums }: TermRows,
  kinds: Uint8Array,
  out: Float32Array,
  stride: number,
): void {
  run('compareTerms', { rows, movies, sums, kinds, out, stride });
}

/** Writes the square root of each value's size, with its sign. */
export function signedRoots(values: Float32Array, out: Float32Array): void {
  run('signedRoots', { values, out });
}
