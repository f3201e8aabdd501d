import { largeBuffer, NO_INDEX, type WeightedTable } from '../../../../kernels/index.js';
import type { PairRows } from '../../../fitting/events.js';

/** Rows of one length for some of the movies, which are to be multiplied by `scaleOf` their movie. */
export interface TableRows extends PairRows {
  readonly scaleOf?: (movie: number) => number;
}

/** Drops the padding, and gives every movie a row. */
export function packTable(
  { columns, weights, movies, scaleOf }: TableRows,
  movieCount: number,
): WeightedTable {
  const length = columns.length / Math.max(movies?.length ?? movieCount, 1);
  const rowOf = new Map(Array.from(movies ?? [], (movie, row) => [movie, row]));
  let size = 0;
  for (let at = 0; at < columns.length; at++) size += Number(columns[at] !== NO_INDEX);
  const table = {
    offsets: new Uint32Array(movieCount + 1),
    columns: new Uint32Array(size),
    weights: new Float32Array(size),
  };
  for (let movie = 0, next = 0; movie < movieCount; table.offsets[++movie] = next) {
    const row = movies ? rowOf.get(movie) : movie;
    if (row === undefined) continue;
    const scale = scaleOf?.(movie) ?? 1;
    for (let at = row * length; at < (row + 1) * length && columns[at] !== NO_INDEX; at++) {
      table.columns[next] = columns[at];
      table.weights[next++] = scale * weights[at];
    }
  }
  return table;
}

/** Concatenates the tables' rows. */
export function joinTables(tables: readonly WeightedTable[], movieCount: number): WeightedTable {
  const size = tables.reduce((sum, { columns }) => sum + columns.length, 0);
  const offsets = new Uint32Array(tables.length * movieCount + 1);
  const [columns, weights] = [
    new Uint32Array(largeBuffer(4 * size)),
    new Float32Array(largeBuffer(4 * size)),
  ];
  tables.forEach((table, at) => {
    const start = offsets[at * movieCount];
    for (let movie = 0; movie <= movieCount; movie++)
      offsets[at * movieCount + movie] = start + table.offsets[movie];
    columns.set(table.columns, start);
    weights.set(table.weights, start);
  });
  return { offsets, columns, weights };
}

/** One of the joined tables, which must be among them. */
export function tableNamed(
  { names, offsets, columns, weights }: WeightedTable & { readonly names: readonly string[] },
  name: string,
): WeightedTable {
  const rows = (offsets.length - 1) / names.length;
  const own = offsets.subarray(names.indexOf(name) * rows).subarray(0, rows + 1);
  const [start, end] = [own[0], own[rows]];
  return {
    offsets: own.map((offset) => offset - start),
    columns: columns.subarray(start, end),
    weights: weights.subarray(start, end),
  };
}

/** A movie's row in one of the joined tables; empty if there is no such table. */
export function tableRow(
  { names, offsets, columns, weights }: WeightedTable & { readonly names: readonly string[] },
  name: string,
  movie: number,
): PairRows {
  const row = (names.indexOf(name) * (offsets.length - 1)) / names.length + movie;
  const [start, end] = names.includes(name) ? [offsets[row], offsets[row + 1]] : [0, 0];
  return { columns: columns.subarray(start, end), weights: weights.subarray(start, end) };
}
