import { largeBuffer, packedRows, rankRows, transposeRows } from '../../kernels/index.js';
import type { PackedRows } from '../arrays.js';
import type { RatingFrame, RatingMatrix, TrainedRatings } from './ratings.js';

/** One entry per row of the file, in its order, re-ratings included. */
export interface RatingColumns {
  readonly users: Uint32Array;
  readonly movies: Uint32Array;
  readonly values: Float32Array;
  /** Epoch seconds, 0 where a row has none; null where the file has no times. */
  readonly times: Uint32Array | null;
  /** As in `History`. With them, there is one entry per user and movie. */
  readonly kinds?: Uint16Array;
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
 * Groups ratings by user. Of re-ratings the latest wins, and of those the later row. Times give the
 * order, and rows break ties. Without times there is an order only if the rows are `ordered`.
 */
export function buildRatingMatrix(
  ratings: RatingColumns,
  userCount: number,
  ordered = false,
  threads = 1,
): RatingMatrix {
  const { users, movies } = ratings;
  const offsets = offsetsOf(users, userCount);
  const room = (): ArrayBuffer => largeBuffer(4 * users.length);
  const [columns, values] = [new Uint32Array(room()), new Float32Array(room())];
  const times = ratings.times && new Uint32Array(room());
  const ranks = times || ordered ? new Uint32Array(room()) : null;
  const kinds = ratings.kinds && new Uint16Array(users.length);
  const next = offsets.slice();
  for (let i = 0; i < users.length; i++) {
    const at = next[users[i]]++;
    columns[at] = movies[i];
    values[at] = ratings.values[i];
    if (times && ratings.times) times[at] = ratings.times[i];
    if (ranks) ranks[at] = at - offsets[users[i]];
    if (kinds && ratings.kinds) kinds[at] = ratings.kinds[i];
  }

  const matrix = { offsets, columns, values, times, ranks, kinds };
  let size = 0;
  for (let user = 0; user < userCount; user++) {
    const start = offsets[user];
    offsets[user] = size;
    size = tidyRow(matrix, start, offsets[user + 1], size);
  }
  offsets[userCount] = size;
  return trimAndRank(matrix, threads);
}

/** Sorts a row by movie, drops its re-ratings and moves it down to `to`. Returns its new end. */
function tidyRow(
  { columns, values, times, ranks, kinds }: RatingMatrix,
  start: number,
  end: number,
  to: number,
): number {
  let ascending = start + 1;
  while (ascending < end && columns[ascending - 1] < columns[ascending]) ascending++;
  const length = end - start;
  if (ascending >= end) {
    if (to < start)
      for (const array of [columns, values, times, ranks, kinds]) array?.copyWithin(to, start, end);
    return to + length;
  }

  const keys = new Float64Array(length);
  for (let j = 0; j < length; j++) keys[j] = columns[start + j] * length + j;
  const rowValues = values.slice(start, end);
  const [rowTimes, rowKinds] = [times?.slice(start, end), kinds?.slice(start, end)];
  let size = to;
  for (const key of keys.sort()) {
    const movie = Math.floor(key / length);
    const j = key - movie * length;
    if (size === to || columns[size - 1] !== movie) size++;
    else if (times && rowTimes && rowTimes[j] < times[size - 1]) continue;
    columns[size - 1] = movie;
    values[size - 1] = rowValues[j];
    if (times && rowTimes) times[size - 1] = rowTimes[j];
    if (ranks) ranks[size - 1] = j;
    if (kinds && rowKinds) kinds[size - 1] = rowKinds[j];
  }
  return size;
}

/** The order of each user's entries by time. Ties go to the lower movie. */
export function ranksByTime(matrix: RatingMatrix): Uint32Array | null {
  return trimAndRank({ ...matrix, ranks: matrix.columns.slice() }).ranks;
}

/** Cuts the arrays to the rows, and turns `ranks` from any places that break ties into true ranks. */
export function trimAndRank(
  { offsets, columns, values, times, ranks, kinds }: RatingMatrix,
  threads = 1,
): RatingMatrix {
  if (ranks) rankRows(packedRows({ offsets, columns: ranks }), times ?? undefined, threads);
  const size = offsets[offsets.length - 1];
  return {
    offsets,
    columns: columns.subarray(0, size),
    values: values.subarray(0, size),
    times: times?.subarray(0, size) ?? null,
    ranks: ranks?.subarray(0, size) ?? null,
    ...(kinds && { kinds: kinds.subarray(0, size) }),
  };
}

/** The matrix as a model holds it, with its mean and each movie's totals. */
export function withTotals(
  { offsets, columns, values, times, ranks, kinds }: RatingMatrix,
  { userIds, movieIds, scale }: RatingFrame,
): TrainedRatings {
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
    ...(kinds && { kinds, seenCounts }),
  };
  return { userIds, movieIds, scale, offsets, columns, values, times, ranks, ...totals };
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
  let count = 0;
  for (let at = 0; at < marks.length; at++) if (marks[at] === wanted) count++;
  const offsets = new Uint32Array(matrix.offsets.length);
  const columns = new Uint32Array(count);
  const values = new Float32Array(count);
  const times = matrix.times && new Uint32Array(count);
  const ranks = matrix.ranks && new Uint32Array(count);
  const kinds = matrix.kinds && new Uint16Array(count);
  let size = 0;
  for (let user = 0; user + 1 < offsets.length; user++) {
    for (let at = matrix.offsets[user]; at < matrix.offsets[user + 1]; at++) {
      if (marks[at] !== wanted) continue;
      if (times && matrix.times) times[size] = matrix.times[at];
      if (ranks && matrix.ranks) ranks[size] = matrix.ranks[at];
      if (kinds && matrix.kinds) kinds[size] = matrix.kinds[at];
      columns[size] = matrix.columns[at];
      values[size++] = matrix.values[at];
    }
    offsets[user + 1] = size;
  }
  return trimAndRank({ offsets, columns, values, times, ranks, kinds });
}
