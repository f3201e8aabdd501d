import { range } from '../../../models/arrays.js';
import { type Id, IdIndex } from '../../../models/ids.js';
import type { LogPage, LogPosition } from '../../../models/ratings/log-position.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { RatingFrame, RatingMatrix } from '../../../models/ratings/ratings.js';
import type { Progress } from '../../../common/progress.js';
import { buildRatingMatrix, trimAndRank } from '../../../models/ratings/rating-matrix.js';
import { placesOf } from './with-ids.js';

/** The ratings log in columns, oldest first. Its users and movies are numbered by arrival. */
export interface LoggedRatings {
  readonly userIds: readonly Id[];
  readonly movieIds: readonly Id[];
  readonly entries: Readonly<Record<'users' | 'movies' | 'values' | 'times', number[]>>;
  readonly end: LogPosition;
}

/** Undefined where there is no log. */
export async function readLog(pages: AsyncIterable<LogPage>): Promise<LoggedRatings | undefined> {
  const users = new IdIndex([]);
  const movies = new IdIndex([]);
  const entries: LoggedRatings['entries'] = { users: [], movies: [], values: [], times: [] };
  let end: LogPosition | undefined;
  for await (const page of pages) {
    for (const { userId, movieId, rating, timestamp } of page.batches.flat()) {
      entries.users.push(users.intern(userId));
      entries.movies.push(movies.intern(movieId));
      entries.values.push(rating);
      entries.times.push(timestamp);
    }
    end = page.end;
  }
  const idsOf = (ids: IdIndex): Id[] => Array.from({ length: ids.size }, (_, i) => ids.idAt(i));
  return end && { userIds: idsOf(users), movieIds: idsOf(movies), entries, end };
}

/** The files' ratings with the log's laid over them. `frame` must have the ids of both. */
export function withLogged(
  files: RatingMatrix,
  { userIds, movieIds, entries }: LoggedRatings,
  frame: RatingFrame,
  progress: Progress,
): RatingMatrix {
  const columns = {
    users: renumbered(entries.users, userIds, frame.userIds),
    movies: renumbered(entries.movies, movieIds, frame.movieIds),
    values: new Float32Array(withinScale(entries.values, frame.scale, progress)),
    // The later entry wins whatever its timestamp, so its place in the log stands in for that.
    times: range(entries.values.length),
  };
  const logged = buildRatingMatrix(columns, frame.userIds.length);
  const times = logged.times?.map((place) => entries.times[place]) ?? null;
  return overlaid(files, { ...logged, times });
}

function renumbered(column: number[], ids: readonly Id[], all: readonly Id[]): Uint32Array {
  const places = placesOf(ids, all);
  return new Uint32Array(column).map((number) => places[number]);
}

/** A log cannot be corrected as a file can, so a rating from a wider scale does not stop the run. */
export function withinScale(values: number[], scale: RatingScale, progress: Progress): number[] {
  const clamped = values.map((value) => clampToScale(value, scale));
  const outside = values.filter((value, i) => value !== clamped[i]).length;
  if (outside > 0) {
    progress.warn(
      `The log has ratings outside the scale, ${scale.low} to ${scale.high}: ${outside}. Each counts as the nearer end.`,
    );
  }
  return clamped;
}

/** Merges two matrices row by row. Where both have an entry, that of `over` stays. */
function overlaid(under: RatingMatrix, over: RatingMatrix): RatingMatrix {
  const room = under.columns.length + over.columns.length;
  const offsets = new Uint32Array(under.offsets.length);
  const columns = new Uint32Array(room);
  const values = new Float32Array(room);
  const times = new Uint32Array(room);
  // Files with no order gain none from a log.
  const ranks = under.ranks && new Uint32Array(room);
  let size = 0;
  const take = (from: RatingMatrix, at: number, firstRank = 0): void => {
    if (ranks && from.ranks) ranks[size] = firstRank + from.ranks[at];
    columns[size] = from.columns[at];
    values[size] = from.values[at];
    times[size++] = from.times ? from.times[at] : 0;
  };
  for (let row = 1, old = 0, next = 0; row < offsets.length; row++) {
    const end = under.offsets[row];
    for (; next < over.offsets[row]; next++) {
      while (old < end && under.columns[old] < over.columns[next]) take(under, old++);
      if (old < end && under.columns[old] === over.columns[next]) old++;
      take(over, next, end - under.offsets[row - 1]);
    }
    while (old < end) take(under, old++);
    offsets[row] = size;
  }
  return trimAndRank({ offsets, columns, values, times, ranks });
}
