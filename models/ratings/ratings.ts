import { z } from 'zod';
import { findSorted, type PackedRows, packedRow, withRoom } from '../arrays.js';
import { afterSeeing, isSameEntry, KIND, type Seen } from '../events/seen.js';
import { type Id, IdIndex } from '../ids.js';
import { f64, list, packed, part, type Sizes, type StoredOf } from '../store/part.js';
import { Changes } from './changes.js';
import {
  type Column,
  COLUMN_NAMES,
  type HistoryColumns,
  mapColumns,
  storedColumns,
} from './history-columns.js';
import { EMPTY_HISTORY, type History } from './history.js';
import { type RatingScale, scaleSchema } from './rating-scale.js';

/** A row of movies per user, ascending, with the rating and time of each. */
export interface RatingMatrix extends PackedRows, HistoryColumns {}

export const ratingsPart = part({
  name: 'ratings',
  version: 2,
  schema: packed.extend({
    userIds: list<Id>(),
    movieIds: list<Id>(),
    scale: scaleSchema,
    mean: z.number(),
    ...storedColumns,
    /** Of the stars, as is `mean`. */
    movieCounts: f64,
    movieSums: f64,
    /** Of all entries, where there are `kinds`. */
    seenCounts: f64.nullish(),
  }),
  lengths: (stored, { users, movies }) => ({
    offsets: users + 1,
    ...Object.fromEntries(
      COLUMN_NAMES.filter((name) => stored[name]).map((name) => [name, stored.columns.length]),
    ),
    ...(stored.kinds && { seenCounts: movies }),
    movieCounts: movies,
    movieSums: movies,
  }),
});

export type TrainedRatings = StoredOf<typeof ratingsPart>;
export type RatingFrame = Pick<TrainedRatings, 'userIds' | 'movieIds' | 'scale'>;

export function sizesOf({ userIds, movieIds }: RatingFrame): Sizes {
  return { users: userIds.length, movies: movieIds.length };
}

export function starCountOf({ movieCounts }: Pick<TrainedRatings, 'movieCounts'>): number {
  return movieCounts.reduce((sum, count) => sum + count, 0);
}

/** How many users have rated, watched or thumbed each movie. */
export function seenCountsOf({
  seenCounts,
  movieCounts,
}: Pick<TrainedRatings, 'seenCounts' | 'movieCounts'>): Float64Array {
  return seenCounts ?? movieCounts;
}

export interface Rating {
  readonly userId: Id;
  readonly movieId: Id;
  readonly rating: number;
  /** Epoch seconds. */
  readonly timestamp: number;
}

/** A change to one entry. */
export interface Recorded {
  readonly user: number;
  readonly movie: number;
  readonly before: Seen | undefined;
  readonly after: Seen | undefined;
}

export function rowOf(matrix: RatingMatrix, row: number): History {
  const [start, end] = [matrix.offsets[row], matrix.offsets[row + 1]];
  const slice = <Kept extends Column>(column: Kept): Kept => column.subarray(start, end) as Kept;
  return Object.assign(mapColumns(matrix, slice), { movies: slice(matrix.columns) });
}

/** Who has seen what: the trained entries, with those that came since laid over them. */
export class Ratings {
  readonly users: IdIndex;
  readonly movies: IdIndex;
  readonly scale: RatingScale;
  private counts: Float64Array;
  private sums: Float64Array;
  private viewers: Float64Array;
  private readonly changesByUser = new Map<number, Changes>();
  /** Those who have seen a movie since training. Some may have been forgotten again. */
  private readonly newViewers = new Map<number, number[]>();

  constructor(readonly trained: TrainedRatings) {
    this.users = new IdIndex(trained.userIds);
    this.movies = new IdIndex(trained.movieIds);
    this.scale = trained.scale;
    this.counts = trained.movieCounts.slice();
    this.sums = trained.movieSums.slice();
    this.viewers = seenCountsOf(trained).slice();
  }

  /** The number of star ratings of each movie. */
  get movieCounts(): Float64Array {
    return this.counts.subarray(0, this.movies.size);
  }

  get movieSums(): Float64Array {
    return this.sums.subarray(0, this.movies.size);
  }

  get seenCounts(): Float64Array {
    return this.viewers.subarray(0, this.movies.size);
  }

  countOf(movie: number): number {
    return this.counts[movie];
  }

  viewersOf(movie: number): number {
    return this.viewers[movie];
  }

  averageOf(movie: number): number {
    return this.counts[movie] > 0 ? this.sums[movie] / this.counts[movie] : 0;
  }

  historyOf(user: number | undefined): History {
    if (user === undefined) return EMPTY_HISTORY;
    const changes = this.changesByUser.get(user);
    const trained = this.trainedHistoryOf(user);
    return changes?.over(trained) ?? trained;
  }

  entryOf(user: number, movie: number): Seen | undefined {
    const changed = this.changesByUser.get(user)?.get(movie);
    return changed === undefined ? this.trainedEntry(user, movie) : (changed ?? undefined);
  }

  /** The entries that have come or changed since training. */
  *changedEntries(): Generator<readonly [user: number, movie: number, entry: Seen]> {
    for (const [user, changes] of this.changesByUser)
      for (const movie of changes.movies()) {
        const entry = changes.get(movie);
        if (entry) yield [user, movie, entry];
      }
  }

  /** Those who have seen any of these movies. For a trained movie, it takes a pass over all entries. */
  usersOf(movies: readonly number[]): number[] {
    const { offsets, columns, movieIds } = this.trained;
    const users = new Set(movies.flatMap((movie) => this.newViewersOf(movie)));
    const trained = movies.filter((movie) => seenCountsOf(this.trained)[movie] > 0);
    if (trained.length === 0) return [...users];
    const isWanted = new Uint8Array(movieIds.length);
    for (const movie of trained) isWanted[movie] = 1;
    for (let user = 0; user + 1 < offsets.length; user++) {
      for (let at = offsets[user], end = offsets[user + 1]; at < end; at++) {
        if (isWanted[columns[at]] && this.entryOf(user, columns[at])) users.add(user);
      }
    }
    return [...users];
  }

  newViewersOf(movie: number): number[] {
    return [...new Set(this.newViewers.get(movie))].filter((user) => this.entryOf(user, movie));
  }

  internMovie(id: Id): number {
    const movie = this.movies.intern(id);
    if (movie >= this.counts.length) {
      [this.counts, this.sums, this.viewers] = [this.counts, this.sums, this.viewers].map(
        (totals) => withRoom(totals, movie + 1),
      );
    }
    return movie;
  }

  /** Undefined where it changes nothing. */
  see(userId: Id, movieId: Id, seen: Seen): Recorded | undefined {
    const [user, movie] = [this.users.intern(userId), this.internMovie(movieId)];
    const before = this.entryOf(user, movie);
    const after = afterSeeing(before, { ...seen, value: Math.fround(seen.value) });
    return after === before ? undefined : this.replace(user, movie, before, after);
  }

  /** Puts an entry in the place of whatever stood there. */
  set(userId: Id, movieId: Id, after: Seen): Recorded | undefined {
    const [user, movie] = [this.users.intern(userId), this.internMovie(movieId)];
    const before = this.entryOf(user, movie);
    return isSameEntry(before, after) ? undefined : this.replace(user, movie, before, after);
  }

  remove(user: number, movie: number): Recorded | undefined {
    const before = this.entryOf(user, movie);
    if (!before) return undefined;
    const changes = this.changesOf(user);
    changes.set(movie, this.trainedEntry(user, movie) && null);
    if (changes.isEmpty) this.changesByUser.delete(user);
    return this.counted({ user, movie, before, after: undefined });
  }

  /** Removes all of a user's entries. If the id comes again, it is a new user. */
  erase(userId: Id): Recorded[] {
    const user = this.users.indexOf(userId);
    if (user === undefined) return [];
    const removed = Array.from(this.historyOf(user).movies, (movie) =>
      this.counted({ user, movie, before: this.entryOf(user, movie), after: undefined }),
    );
    this.changesByUser.delete(user);
    this.users.retire(userId);
    return removed;
  }

  private replace(user: number, movie: number, before: Seen | undefined, after: Seen): Recorded {
    if (!before && !this.newViewers.get(movie)?.push(user)) this.newViewers.set(movie, [user]);
    this.changesOf(user).set(movie, after);
    return this.counted({ user, movie, before, after });
  }

  private changesOf(user: number): Changes {
    let changes = this.changesByUser.get(user);
    if (!changes) this.changesByUser.set(user, (changes = new Changes()));
    return changes;
  }

  private counted(recorded: Recorded): Recorded {
    this.count(recorded.movie, recorded.before, -1);
    this.count(recorded.movie, recorded.after, 1);
    return recorded;
  }

  private count(movie: number, seen: Seen | undefined, sign: number): void {
    if (!seen) return;
    this.viewers[movie] += sign;
    if (Number.isNaN(seen.value)) return;
    this.counts[movie] += sign;
    this.sums[movie] += sign * seen.value;
  }

  private trainedEntry(user: number, movie: number): Seen | undefined {
    const { userIds, offsets, kinds, values, times } = this.trained;
    if (user >= userIds.length || this.users.isRetired(user)) return undefined;
    const position = findSorted(packedRow(this.trained, user), movie);
    if (position < 0) return undefined;
    const at = offsets[user] + position;
    return { kind: kinds?.[at] ?? KIND.rate, value: values[at], time: times?.[at] ?? 0 };
  }

  private trainedHistoryOf(user: number): History {
    if (user >= this.trained.userIds.length || this.users.isRetired(user)) return EMPTY_HISTORY;
    return Object.assign(rowOf(this.trained, user), { trainedUser: user });
  }
}
