import { start } from './addon.js';
import type { SparseRows } from './shapes.js';

/** left · rightᵀ, for two matrices whose rows have the same width. Adds in float64. */
export async function multiplyTransposed(
  left: Float32Array,
  right: Float32Array,
  width: number,
  threads: number,
): Promise<Float32Array> {
  const out = new Float32Array((left.length / width) * (right.length / width));
  await start('multiply', { left, right, width, out, threads });
  return out;
}

/** left · right in float32, where `left` has `depth` columns and `right` has as many rows. */
export async function multiply(
  left: Float32Array,
  right: Float32Array,
  depth: number,
  threads: number,
): Promise<Float32Array> {
  const out = new Float32Array((left.length / depth) * (right.length / depth));
  await start('multiplyFloats', { left, right, depth, out, threads });
  return out;
}

/** Inverts a symmetric positive definite matrix in place. */
export async function invert(matrix: Float64Array, size: number, threads: number): Promise<void> {
  await start('invert', { matrix, size, threads });
}

/** XᵀX for the 0/1 matrix `rows`, over the columns whose `slotOf` is below `size`. */
export async function countPairs(
  rows: SparseRows,
  slotOf: Uint32Array,
  size: number,
  threads: number,
): Promise<Uint32Array> {
  const out = new Uint32Array(size * size);
  await start('countPairs', { rows, slotOf, size, out, threads });
  return out;
}
