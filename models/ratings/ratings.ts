import { z } from 'zod';
import { findSorted, type PackedRows, packedRow, resized } from '../arrays.js';
import { type Id, IdIndex } from '../ids.js';
import { f32, f64, list, packed, part, type Sizes, type StoredOf, u32 } from '../store/part.js';
import { Changes, EMPTY_HISTORY, type History } from './history.js';
import { type RatingScale, scaleSchema } from './rating-scale.js';

/** A row of movies per user, ascending, with the rating and time of each. */
export interface RatingMatrix extends PackedRows {
  readonly values: Float32Array;
  readonly times: Uint32Array | null;
  /** As in `History`. */
  readonly ranks: Uint32Array | null;
}

export const ratingsPart = part({
  name: 'ratings',
  version: 2,
  schema: packed.extend({
    userIds: list<Id>(),
    movieIds: list<Id>(),
    scale: scaleSchema,
    mean: z.number(),
    values: f32,
    times: u32.nullable(),
    /** Version 1 had none. */
    ranks: u32.nullable().default(null),
    movieCounts: f64,
    movieSums: f64,
  }),
  lengths: ({ columns, times, ranks }, { users, movies }) => ({
    offsets: users + 1,
    values: columns.length,
    ...(times && { times: columns.length }),
    ...(ranks && { ranks: columns.length }),
    movieCounts: movies,
    movieSums: movies,
  }),
});

export type TrainedRatings = StoredOf<typeof ratingsPart>;
export type RatingFrame = Pick<TrainedRatings, 'userIds' | 'movieIds' | 'scale'>;

export function sizesOf({ userIds, movieIds }: RatingFrame): Sizes {
  return { users: userIds.length, movies: movieIds.length };
}

export interface Rating {
  readonly userId: Id;
  readonly movieId: Id;
  readonly rating: number;
  /** Epoch seconds. */
  readonly timestamp: number;
}

export interface Recorded {
  readonly user: number;
  readonly movie: number;
  readonly value: number;
  readonly replaced: number | undefined;
}

export function rowOf(
  { offsets, columns, values, times, ranks }: RatingMatrix,
  row: number,
): History {
  const [start, end] = [offsets[row], offsets[row + 1]];
  return {
    movies: columns.subarray(start, end),
    values: values.subarray(start, end),
    times: times?.subarray(start, end) ?? null,
    ranks: ranks?.subarray(start, end) ?? null,
  };
}

/** Who rated what: the trained ratings, with those that came since laid over them. */
export class Ratings {
  readonly users: IdIndex;
  readonly movies: IdIndex;
  readonly scale: RatingScale;
  private counts: Float64Array;
  private sums: Float64Array;
  private readonly changesByUser = new Map<number, Changes>();

  constructor(readonly trained: TrainedRatings) {
    this.users = new IdIndex(trained.userIds);
    this.movies = new IdIndex(trained.movieIds);
    this.scale = trained.scale;
    this.counts = trained.movieCounts.slice();
    this.sums = trained.movieSums.slice();
  }

  /** The number of ratings of each trained movie. */
  get movieCounts(): Float64Array {
    return this.counts.subarray(0, this.trained.movieIds.length);
  }

  countOf(movie: number): number {
    return this.counts[movie];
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

  ratingOf(user: number, movie: number): number | undefined {
    return this.changesByUser.get(user)?.ratingOf(movie) ?? this.trainedRating(user, movie);
  }

  /** Adds or replaces one rating. */
  record({ userId, movieId, rating, timestamp }: Rating): Recorded {
    const user = this.users.intern(userId);
    const movie = this.movies.intern(movieId);
    if (movie >= this.counts.length) {
      this.counts = resized(this.counts, 2 * movie + 1);
      this.sums = resized(this.sums, 2 * movie + 1);
    }
    let changes = this.changesByUser.get(user);
    if (!changes) this.changesByUser.set(user, (changes = new Changes()));
    const value = Math.fround(rating);
    const replaced = changes.ratingOf(movie) ?? this.trainedRating(user, movie);
    changes.record(movie, value, timestamp);
    if (replaced === undefined) this.counts[movie]++;
    this.sums[movie] += value - (replaced ?? 0);
    return { user, movie, value, replaced };
  }

  private trainedRating(user: number, movie: number): number | undefined {
    if (user >= this.trained.userIds.length) return undefined;
    const at = findSorted(packedRow(this.trained, user), movie);
    return at < 0 ? undefined : this.trained.values[this.trained.offsets[user] + at];
  }

  private trainedHistoryOf(user: number): History {
    if (user >= this.trained.userIds.length) return EMPTY_HISTORY;
    return Object.assign(rowOf(this.trained, user), { trainedUser: user });
  }
}
