import { run } from './addon.js';

/** A value from −2 to 2 is kept as 128 + 63 × itself, so that 0 and 1 stay exact. */
const ZERO = 128;
const PER_UNIT = 63;

export function writeByteRow(values: Float32Array, out: Uint8Array): void {
  for (let k = 0; k < values.length; k++)
    out[k] = ZERO + Math.round(PER_UNIT * Math.min(Math.max(values[k], -2), 2));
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
