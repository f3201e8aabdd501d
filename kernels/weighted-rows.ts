import { run } from './addon.js';

/** out = share · Σ strength · row, over a square sparse matrix with `length` entries in each row. */
export interface WeightedRows {
  readonly length: number;
  readonly targets: Uint16Array;
  readonly weights: Float32Array;
  /** Maps what is `chosen` to a row, or to `NO_INDEX`. */
  readonly rowOf: Uint32Array;
  readonly chosen: Uint32Array;
  readonly strengths: Float32Array;
  readonly share: number;
  readonly out: Float64Array;
}

export function addWeightedRows(sum: WeightedRows): void {
  run('addWeightedRows', sum);
}
