import {
  largeBuffer,
  packedRows,
  rankRows,
  type RowOrders,
  sortRows,
  transposeRows,
} from '../../kernels/index.js';
import { type PackedRows, withRoom } from '../arrays.js';
import { type Column, type HistoryColumns, mapColumns } from './history-columns.js';
import type { RatingFrame, RatingMatrix, TrainedRatings } from './ratings.js';

/** One entry per row of the file, in its order, re-ratings included. */
export interface RatingColumns extends Omit<HistoryColumns, 'ranks'> {
  readonly users: Uint32Array;
  readonly movies: Uint32Array;
}

/** A row of users per movie, ascending, with the rating of each. */
export interface MovieRows extends PackedRows {
  readonly values: Float32Array;
}

function offsetsOf(rowOfEntry: Uint32Array, rowCount: number): Uint32Array {
  const offsets = new Uint32Array(rowCount + 1);
  for (let i = 0; i < rowOfEntry.length; i++) offsets[rowOfEntry[i] + 1]++;
  for (let row = 0; row < rowCount; row++) offsets[row + 1] += offsets[row];
  return offsets;
}

/**
 * Groups ratings by user. Of re-ratings the latest wins, and of those the later row. Where there is
 * an order, times give it and rows break ties.
 */
export function buildRatingMatrix(
  ratings: RatingColumns,
  userCount: number,
  hasOrder = ratings.times !== null,
  threads = 1,
): RatingMatrix {
  const { users, movies } = ratings;
  const offsets = offsetsOf(users, userCount);
  const grouped = <Kept extends Column>(column: Kept): Kept => {
    const [moved, next] = [largeColumn(column, users.length), offsets.slice()];
    for (let i = 0; i < users.length; i++) moved[next[users[i]]++] = column[i];
    return moved;
  };
  const [columns, others] = [grouped(movies), mapColumns({ ...ratings, ranks: null }, grouped)];
  const orders = sortRows(packedRows({ offsets, columns }), others.times ?? undefined, threads);
  // Each entry's place in the file breaks the ties between times.
  const ranks = hasOrder ? orders.places : null;
  if (!orders.hasMoved) return trimAndRank({ ...others, offsets, columns, ranks }, threads);

  const kept = new Uint32Array(offsets.length);
  orders.sizes.forEach((size, user) => (kept[user + 1] = kept[user] + size));
  const sorted = <Kept extends Column>(column: Kept): Kept => reorder(column, offsets, orders);
  const matrix = { ...mapColumns(others, sorted), offsets: kept, columns: sorted(columns), ranks };
  for (let user = 0; ranks && user < userCount; user++)
    if (kept[user] < offsets[user])
      ranks.copyWithin(kept[user], offsets[user], offsets[user] + orders.sizes[user]);
  return trimAndRank(matrix, threads);
}

function largeColumn<Kept extends Column>(like: Kept, length: number): Kept {
  const Type = like.constructor as new (buffer: ArrayBuffer) => Kept;
  return new Type(largeBuffer(like.BYTES_PER_ELEMENT * length));
}

/** Puts each row in its order, in place, and closes the gaps that re-ratings leave. */
function reorder<Kept extends Column>(
  column: Kept,
  offsets: Uint32Array,
  { places, sizes }: RowOrders,
): Kept {
  let row = new Float64Array();
  for (let user = 0, to = 0; user < sizes.length; user++) {
    const [start, size] = [offsets[user], sizes[user]];
    row = withRoom(row, size);
    for (let j = 0; j < size; j++) row[j] = column[start + places[start + j]];
    for (let j = 0; j < size; j++) column[to++] = row[j];
  }
  return column;
}

/** The order of each user's entries by time. Ties go to the lower movie. */
export function ranksByTime(matrix: RatingMatrix): Uint32Array | null {
  return trimAndRank({ ...matrix, ranks: matrix.columns.slice() }).ranks;
}

/** Cuts the arrays to the rows, and turns `ranks` from any places that break ties into true ranks. */
export function trimAndRank(matrix: RatingMatrix, threads = 1): RatingMatrix {
  const { offsets, times, ranks } = matrix;
  if (ranks) rankRows(packedRows({ offsets, columns: ranks }), times ?? undefined, threads);
  const trimmed = <Kept extends Column>(column: Kept): Kept =>
    column.subarray(0, offsets[offsets.length - 1]) as Kept;
  return { offsets, columns: trimmed(matrix.columns), ...mapColumns(matrix, trimmed) };
}

/** The matrix as a model holds it, with its mean and each movie's totals. */
export function withTotals(
  matrix: RatingMatrix,
  { userIds, movieIds, scale }: RatingFrame,
): TrainedRatings {
  const { offsets, columns, values, kinds } = matrix;
  const [movieCounts, movieSums, seenCounts] = [0, 1, 2].map(
    () => new Float64Array(movieIds.length),
  );
  let [count, sum] = [0, 0];
  for (let at = 0; at < columns.length; at++) {
    if (kinds) seenCounts[columns[at]]++;
    if (Number.isNaN(values[at])) continue;
    movieCounts[columns[at]]++;
    movieSums[columns[at]] += values[at];
    count++;
    sum += values[at];
  }
  const totals = {
    mean: sum / Math.max(count, 1),
    movieCounts,
    movieSums,
    ...(kinds && { seenCounts }),
  };
  return {
    userIds,
    movieIds,
    scale,
    offsets,
    columns,
    ...mapColumns(matrix, (column) => column),
    ...totals,
  };
}

/** What a model of a catalogue alone holds. */
export function noRatings(
  movieIds: RatingFrame['movieIds'],
  scale: RatingFrame['scale'],
): TrainedRatings {
  const [users, movies, values] = [new Uint32Array(), new Uint32Array(), new Float32Array()];
  const matrix = buildRatingMatrix({ users, movies, values, times: null }, 0, true);
  return withTotals(matrix, { userIds: [], movieIds, scale });
}

/** The star ratings alone, with every user kept in place. */
export function starsOnly(matrix: RatingMatrix): RatingMatrix {
  if (!matrix.kinds) return matrix;
  const { values } = matrix;
  const hasStars = new Uint8Array(values.length);
  for (let at = 0; at < values.length; at++) hasStars[at] = Number(!Number.isNaN(values[at]));
  return markedEntries({ ...matrix, kinds: null }, hasStars, 1);
}

/** Without values, the result has none either. */
export function transpose(
  matrix: PackedRows & { values?: Float32Array },
  movieCount: number,
  threads = 1,
): MovieRows {
  const { offsets, columns, weights } = transposeRows(
    packedRows(matrix),
    matrix.values,
    movieCount,
    threads,
  );
  return { offsets, columns, values: weights };
}

/** The ratings whose mark is `wanted`, with every user kept in place. */
export function markedEntries(
  matrix: RatingMatrix,
  marks: Uint8Array,
  wanted: number,
): RatingMatrix {
  const offsets = new Uint32Array(matrix.offsets.length);
  for (let user = 0, count = 0; user + 1 < offsets.length; offsets[++user] = count) {
    for (let at = matrix.offsets[user]; at < matrix.offsets[user + 1]; at++)
      if (marks[at] === wanted) count++;
  }
  const marked = <Kept extends Column>(column: Kept): Kept => {
    const kept = largeColumn(column, offsets[offsets.length - 1]);
    for (let at = 0, size = 0; size < kept.length; at++)
      if (marks[at] === wanted) kept[size++] = column[at];
    return kept;
  };
  return trimAndRank({ offsets, columns: marked(matrix.columns), ...mapColumns(matrix, marked) });
}
