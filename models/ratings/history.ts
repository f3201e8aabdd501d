import { findSorted } from '../arrays.js';
import { KIND, type Seen } from '../events/seen.js';
import { gather, type HistoryColumns, mapColumns } from './history-columns.js';
import { rankInPlace } from './order.js';

/** What one person has rated, watched or clicked, by ascending movie. */
export interface History extends HistoryColumns {
  readonly movies: Uint32Array;
  /** Set while its stars are exactly those that this user's stored factors were fitted to. */
  readonly trainedUser?: number;
}

export const EMPTY_HISTORY: History = {
  movies: new Uint32Array(),
  values: new Float32Array(),
  times: null,
  ranks: new Uint32Array(),
};

export function entryOf(
  { movies, kinds, values, times }: History,
  movie: number,
): Seen | undefined {
  const at = findSorted(movies, movie);
  return at < 0
    ? undefined
    : { kind: kinds?.[at] ?? KIND.rate, value: values[at], time: times?.[at] ?? 0 };
}

/** The star ratings alone. */
export function starsOf(history: History): History {
  if (!history.kinds) return history;
  const stars = subsetOf(history, (position) => !Number.isNaN(history.values[position]));
  return Object.assign(stars, { kinds: null, trainedUser: history.trainedUser });
}

/** All its movies but those that were only clicked. */
export function seenMovies({ movies, kinds }: History): Uint32Array {
  return kinds?.includes(KIND.click)
    ? movies.filter((_, position) => kinds[position] !== KIND.click)
    : movies;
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
  const subset = {
    movies: gather(history.movies, kept),
    ...mapColumns(history, (column) => gather(column, kept)),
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
