import { pooled } from './pooled.js';

/** Row `i` holds `columns[starts[i]]` up to `columns[ends[i]]`. */
export interface SparseRows {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  readonly columns: Uint32Array;
}

/** Stands for "none" in an array of indexes. */
export const NO_INDEX = 0xffff_ffff;

export const MAX_RANK = 512;

/** Factor rows are padded with zeros to a whole number of the widest vectors. */
export function strideFor(rank: number): number {
  return Math.ceil(rank / 16) * 16;
}

/** A view of rows that lie end to end, where row `i` starts at `offsets[i]`. */
export function packedRows(rows: {
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
}): SparseRows {
  const { offsets, columns } = rows;
  return { starts: offsets.subarray(0, -1), ends: offsets.subarray(1), columns };
}

export function singleRow(columns: Uint32Array): SparseRows {
  const [starts, ends] = [pooled(Uint32Array, 1), pooled(Uint32Array, 1)];
  ends[0] = columns.length;
  return { starts, ends, columns };
}

/** These rows alone, numbered from 0. */
export function rowSubset({ starts, ends, columns }: SparseRows, rows: Uint32Array): SparseRows {
  const subset = { starts: rows.slice(), ends: rows.slice(), columns };
  for (let at = 0; at < rows.length; at++) {
    subset.starts[at] = starts[rows[at]];
    subset.ends[at] = ends[rows[at]];
  }
  return subset;
}
