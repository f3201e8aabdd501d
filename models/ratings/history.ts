import { lowerBound } from '../../common/lower-bound.js';
import { rankInPlace } from './order.js';

/** One person's ratings, by ascending movie. */
export interface History {
  readonly movies: Uint32Array;
  readonly values: Float32Array;
  /** Epoch seconds, 0 where unknown. */
  readonly times: Uint32Array | null;
  /** Each rating's place in time, from 0 for the oldest; null where the data has no order. */
  readonly ranks: Uint32Array | null;
  /** Set while these are exactly the ratings that this user's stored factors were fitted to. */
  readonly trainedUser?: number;
}

export const EMPTY_HISTORY: History = {
  movies: new Uint32Array(),
  values: new Float32Array(),
  times: null,
  ranks: new Uint32Array(),
};

const FIELDS = 4;

/** Ratings to lay over a history. Of two at one time, the one recorded later is the later. */
export class Changes {
  /** The movie, rating, time and number of each, end to end, by ascending movie. */
  private readonly entries: number[] = [];
  private count = 0;

  ratingOf(movie: number): number | undefined {
    const at = this.placeOf(movie);
    return this.entries[at] === movie ? this.entries[at + 1] : undefined;
  }

  record(movie: number, rating: number, time: number): void {
    const at = this.placeOf(movie);
    this.entries.splice(
      at,
      this.entries[at] === movie ? FIELDS : 0,
      movie,
      rating,
      time,
      this.count++,
    );
  }

  over(history: History): History {
    const { entries } = this;
    const oldSize = history.movies.length;
    const room = oldSize + entries.length / FIELDS;
    const buffer = new ArrayBuffer(16 * room);
    const [movies, times, ranks] = [0, 1, 2].map(
      (i) => new Uint32Array(buffer, 4 * i * room, room),
    );
    const values = new Float32Array(buffer, 12 * room, room);
    let size = 0;
    for (let old = 0, change = 0; old < oldSize || change < entries.length; size++) {
      const oldMovie = old < oldSize ? history.movies[old] : Infinity;
      if (change < entries.length && entries[change] <= oldMovie) {
        if (entries[change] === oldMovie) old++;
        movies[size] = entries[change++];
        values[size] = entries[change++];
        times[size] = entries[change++];
        ranks[size] = oldSize + entries[change++];
      } else {
        movies[size] = oldMovie;
        values[size] = history.values[old];
        times[size] = history.times?.[old] ?? 0;
        ranks[size] = history.ranks?.[old] ?? 0;
        old++;
      }
    }
    const merged = {
      movies: movies.subarray(0, size),
      values: values.subarray(0, size),
      times: times.subarray(0, size),
      ranks: history.ranks && ranks.subarray(0, size),
    };
    if (merged.ranks) rankInPlace(merged.ranks, merged.times);
    return merged;
  }

  /** Where the movie's entry is, or would go. */
  private placeOf(movie: number): number {
    const { entries } = this;
    return FIELDS * lowerBound(entries.length / FIELDS, (i) => entries[FIELDS * i] < movie);
  }
}

export function meanRating(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return values.length > 0 ? sum / values.length : 0;
}

/** 0 if no rating has a time. */
export function latestTime({ times }: History): number {
  let latest = 0;
  for (let j = 0; times && j < times.length; j++) latest = Math.max(latest, times[j]);
  return latest;
}

/** The ratings at those positions that `keeps` accepts. */
export function subsetOf(history: History, keeps: (position: number) => boolean): History {
  const kept: number[] = [];
  for (let position = 0; position < history.movies.length; position++)
    if (keeps(position)) kept.push(position);
  const pick = <T extends Uint32Array | Float32Array>(from: T): T => {
    const picked = from.slice(0, kept.length) as T;
    for (let j = 0; j < kept.length; j++) picked[j] = from[kept[j]];
    return picked;
  };
  const { movies, values, times, ranks } = history;
  const subset = {
    movies: pick(movies),
    values: pick(values),
    times: times && pick(times),
    ranks: ranks && pick(ranks),
  };
  if (subset.ranks) rankInPlace(subset.ranks, null);
  return subset;
}

/** The history without movies that came after training, of which no algorithm knows anything. */
export function trainedPart(history: History, movieCount: number): History {
  const { movies } = history;
  if (movies.length === 0 || movies[movies.length - 1] < movieCount) return history;
  return subsetOf(history, (position) => movies[position] < movieCount);
}
