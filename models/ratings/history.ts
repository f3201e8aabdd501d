import { lowerBound } from '../../common/lower-bound.js';

/** One person's ratings, by ascending movie. */
export interface History {
  readonly movies: Uint32Array;
  readonly values: Float32Array;
  /** Epoch seconds, 0 where unknown. */
  readonly times: Uint32Array | null;
  /** Set while these are exactly the ratings that this user's stored factors were fitted to. */
  readonly trainedUser?: number;
}

export const EMPTY_HISTORY: History = {
  movies: new Uint32Array(),
  values: new Float32Array(),
  times: null,
};

/** Ratings to lay over a history, as flat triples (movie, rating, time) by ascending movie. */
export type Changes = number[];

/** Where the movie's triple is, or would go. */
function placeOf(changes: Changes, movie: number): number {
  return 3 * lowerBound(changes.length / 3, (triple) => changes[3 * triple] < movie);
}

export function changedRating(changes: Changes, movie: number): number | undefined {
  const at = placeOf(changes, movie);
  return changes[at] === movie ? changes[at + 1] : undefined;
}

export function recordChange(changes: Changes, movie: number, rating: number, time: number): void {
  const at = placeOf(changes, movie);
  changes.splice(at, changes[at] === movie ? 3 : 0, movie, rating, time);
}

export function withChanges(history: History, changes: Changes): History {
  const room = history.movies.length + changes.length / 3;
  const buffer = new ArrayBuffer(12 * room);
  const movies = new Uint32Array(buffer, 0, room);
  const values = new Float32Array(buffer, 4 * room, room);
  const times = new Uint32Array(buffer, 8 * room, room);
  let size = 0;
  for (let old = 0, change = 0; old < history.movies.length || change < changes.length; size++) {
    const oldMovie = old < history.movies.length ? history.movies[old] : Infinity;
    if (change < changes.length && changes[change] <= oldMovie) {
      if (changes[change] === oldMovie) old++;
      movies[size] = changes[change++];
      values[size] = changes[change++];
      times[size] = changes[change++];
    } else {
      movies[size] = oldMovie;
      values[size] = history.values[old];
      times[size] = history.times?.[old] ?? 0;
      old++;
    }
  }
  return {
    movies: movies.subarray(0, size),
    values: values.subarray(0, size),
    times: times.subarray(0, size),
  };
}

export function meanRating(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return values.length > 0 ? sum / values.length : 0;
}

/** The history without movies that came after training, of which no algorithm knows anything. */
export function trainedPart(history: History, movieCount: number): History {
  let size = history.movies.length;
  while (size > 0 && history.movies[size - 1] >= movieCount) size--;
  if (size === history.movies.length) return history;
  const { movies, values } = history;
  return { movies: movies.subarray(0, size), values: values.subarray(0, size), times: null };
}
