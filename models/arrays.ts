import { lowerBound } from '../common/lower-bound.js';
import { NO_INDEX } from '../kernels/index.js';

type Numbers = Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;

/** Rows that lie end to end: row `i` is `columns[offsets[i]]` up to `columns[offsets[i + 1]]`. */
export interface PackedRows {
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
}

export function packedRow(rows: PackedRows, row: number): Uint32Array {
  return rows.columns.subarray(rows.offsets[row], rows.offsets[row + 1]);
}

export function packRows(rows: readonly ArrayLike<number>[]): PackedRows {
  const offsets = new Uint32Array(rows.length + 1);
  rows.forEach((row, i) => (offsets[i + 1] = offsets[i] + row.length));
  const columns = new Uint32Array(offsets[rows.length]);
  rows.forEach((row, i) => columns.set(row, offsets[i]));
  return { offsets, columns };
}

export function denseRow<T extends Numbers>(matrix: T, width: number, row: number): T {
  return matrix.subarray(row * width, (row + 1) * width) as T;
}

/** 0, 1, … count − 1. */
export function range(count: number): Uint32Array {
  const values = new Uint32Array(count);
  for (let i = 0; i < count; i++) values[i] = i;
  return values;
}

/** For each value below `limit`, its position in `values`, or `NO_INDEX`. */
export function positionsOf(values: Uint32Array, limit: number): Uint32Array {
  const positions = new Uint32Array(limit).fill(NO_INDEX);
  values.forEach((value, position) => (positions[value] = position));
  return positions;
}

/** A copy of the given length, which goes on with `filler`. */
export function resized<T extends Numbers>(values: T, length: number, filler = 0): T {
  const copy = new (values.constructor as new (length: number) => T)(length);
  copy.set(values.subarray(0, length));
  copy.fill(filler, values.length);
  return copy;
}

/** The same array if it has that length, or else a copy with room to spare. */
export function withRoom<T extends Numbers>(values: T, length: number, filler = 0): T {
  return values.length >= length ? values : resized(values, Math.ceil(1.25 * length), filler);
}

/** The distinct values of all the lists, ascending. */
export function sortedUnion(lists: readonly ArrayLike<number>[]): Uint32Array {
  const all = packRows(lists).columns.sort();
  let size = 0;
  for (let at = 0; at < all.length; at++)
    if (at === 0 || all[at] !== all[size - 1]) all[size++] = all[at];
  return all.subarray(0, size);
}

/** The start of an ascending array, up to `limit`. */
export function below(sorted: Uint32Array, limit: number): Uint32Array {
  if (!(sorted[sorted.length - 1] >= limit)) return sorted;
  return sorted.subarray(
    0,
    lowerBound(sorted.length, (position) => sorted[position] < limit),
  );
}

/** Where `value` is in an ascending array, or −1. */
export function findSorted(sorted: Uint32Array, value: number): number {
  const at = lowerBound(sorted.length, (position) => sorted[position] < value);
  return sorted[at] === value ? at : -1;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The vector at length 1, or undefined if it has no direction. */
export function unitVector(vector: Float32Array | Float64Array): Float64Array | undefined {
  const norm = Math.sqrt(dot(vector, vector));
  if (!(norm > 0)) return undefined;
  const unit = new Float64Array(vector);
  for (let k = 0; k < unit.length; k++) unit[k] /= norm;
  return unit;
}

/** Of the values that are not NaN. */
export function spreadOf(values: Float32Array): { mean: number; deviation: number; most: number } {
  let [count, sum, squares, most] = [0, 0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isNaN(value)) continue;
    count++;
    sum += value;
    squares += value * value;
    if (value > most) most = value;
  }
  const mean = sum / count;
  return { mean, deviation: Math.sqrt(Math.max(squares / count - mean * mean, 0)), most };
}
