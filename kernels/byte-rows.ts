import { run } from './addon.js';

/** A value from −2 to 2 is kept as 128 + 63 × itself, so that 0 and 1 stay exact. */
const ZERO = 128;
const PER_UNIT = 63;
export const BYTE_LEVELS = { zero: ZERO, perUnit: PER_UNIT };

export function writeByteRow(values: Float32Array, out: Uint8Array): void {
  for (let k = 0; k < values.length; k++)
    out[k] = ZERO + Math.round(PER_UNIT * Math.min(Math.max(values[k], -2), 2));
}

/** For a vector of which only the direction matters, so its largest value gets the whole range of a byte. */
export function directionBytes(vector: Float32Array | Float64Array): Uint8Array {
  let most = Number.MIN_VALUE;
  for (let k = 0; k < vector.length; k++) most = Math.max(most, Math.abs(vector[k]));
  const bytes = new Uint8Array(vector.length);
  for (let k = 0; k < bytes.length; k++)
    bytes[k] = ZERO + Math.round(2 * PER_UNIT * (vector[k] / most));
  return bytes;
}

export function readByteRow(bytes: Uint8Array): Float32Array {
  const values = new Float32Array(bytes.length);
  for (let k = 0; k < bytes.length; k++) values[k] = (bytes[k] - ZERO) / PER_UNIT;
  return values;
}

export function addByteRow(bytes: Uint8Array, factor: number, sums: Float64Array): void {
  const step = factor / PER_UNIT;
  for (let k = 0; k < bytes.length; k++) sums[k] += step * (bytes[k] - ZERO);
}

/** As `addByteRow` for several rows of a matrix, each with its own factor. */
export function sumByteRows(
  bytes: Uint8Array,
  rows: Uint32Array,
  factors: Float64Array,
  sums: Float64Array,
): void {
  run('sumByteRows', { bytes, rows, factors, sums, zero: ZERO, perUnit: PER_UNIT });
}

/** Like `dotRows`, from a quarter of the memory. It adds integers, so all processors agree. */
export function dotByteRows(
  bytes: Uint8Array,
  query: Float64Array,
  rows: Uint32Array,
  out: Float32Array,
): void {
  run('dotByteRows', { bytes, query, rows, out, zero: ZERO, perUnit: PER_UNIT });
}
