import { largeBuffer, run, start } from './addon.js';
import { packedRows, type SparseRows } from './shapes.js';
import type { WeightedTable } from './sources.js';

/** A row for each column, of the rows that have it, ascending. Without values, it has no weights. */
export function transposeRows(
  rows: SparseRows,
  values: Float32Array | undefined,
  columnCount: number,
  threads: number,
): WeightedTable {
  const size = rows.ends.reduce((sum, end, row) => sum + end - rows.starts[row], 0);
  const outOffsets = new Uint32Array(columnCount + 1);
  const outColumns = new Uint32Array(largeBuffer(4 * size));
  const outValues = new Float32Array(largeBuffer(values ? 4 * size : 0));
  run('transpose', { rows, values, outOffsets, outColumns, outValues, threads });
  return { offsets: outOffsets, columns: outColumns, weights: outValues };
}

export interface RowOrders {
  /** From each row's start: the places in it of its distinct columns, by ascending column. */
  readonly places: Uint32Array;
  readonly sizes: Uint32Array;
  /** False if every row was ascending already. */
  readonly hasMoved: boolean;
}

/** Of a column that repeats, it takes the entry with the latest time, and of those the later. */
export function sortRows(
  rows: SparseRows,
  times: Uint32Array | undefined,
  threads: number,
): RowOrders {
  const places = new Uint32Array(largeBuffer(4 * rows.columns.length));
  const sizes = new Uint32Array(rows.starts.length);
  return { places, sizes, hasMoved: run('sortRows', { rows, times, places, sizes, threads }) > 0 };
}

/** Overwrites each row's entries, which are distinct, with their ranks by time and then by entry. */
export function rankRows(rows: SparseRows, times: Uint32Array | undefined, threads: number): void {
  run('rankRows', { rows, times, threads });
}

/** Adds left · right to `out`, where `right` and `out` have `width` columns. */
export async function addSparseProduct(
  left: WeightedTable,
  right: Float32Array,
  width: number,
  out: Float32Array,
  threads: number,
): Promise<Float32Array> {
  await start('multiplySparse', {
    rows: packedRows(left),
    values: left.weights,
    right,
    width,
    out,
    threads,
  });
  return out;
}
