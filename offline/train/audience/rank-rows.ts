import { NO_INDEX, type RankTable, rankTable } from '../../../kernels/index.js';

/** These rows of a table, with each entry under its new index, and without those that have none. */
export function carried(
  { length, indexes, scores }: RankTable,
  rows: Uint32Array,
  laterOf: (index: number, row: number) => number,
): RankTable {
  const table = rankTable(rows.length, length);
  rows.forEach((before, row) => {
    if (before === NO_INDEX) return;
    let next = row * length;
    for (let at = before * length; at < (before + 1) * length && indexes[at] !== NO_INDEX; at++) {
      const index = laterOf(indexes[at], row);
      if (index === NO_INDEX) continue;
      table.indexes[next] = index;
      table.scores[next++] = scores[at];
    }
  });
  return table;
}

/** For a table of a sweep over these users alone. */
export function renamed(table: RankTable, users: Uint32Array): RankTable {
  return { ...table, indexes: table.indexes.map((at) => (at === NO_INDEX ? at : users[at])) };
}

type RowOf = readonly [table: RankTable, row: number];

/** Writes the best of two rows. Ties go to the lower index, as in a sweep. */
export function mergeRows(
  { length, indexes, scores }: RankTable,
  row: number,
  [first, firstRow]: RowOf,
  [second, secondRow]: RowOf,
  { endsWithFirst = false } = {},
): void {
  let [a, b] = [firstRow * length, secondRow * length];
  for (let at = row * length; at < (row + 1) * length; at++) {
    if (endsWithFirst && first.indexes[a] === NO_INDEX) return;
    const isFirst =
      first.scores[a] > second.scores[b] ||
      (first.scores[a] === second.scores[b] && first.indexes[a] <= second.indexes[b]);
    indexes[at] = isFirst ? first.indexes[a] : second.indexes[b];
    scores[at] = isFirst ? first.scores[a++] : second.scores[b++];
  }
}
