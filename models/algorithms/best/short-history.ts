import { LANES } from '../../../kernels/index.js';
import { dot } from '../../arrays.js';
import type { Weighed } from './weigh-history.js';

/** The pull fades with each event, and is gone at this many. */
const LONG_ENOUGH = 12;
const STRENGTH = 4.5;

export type GenresOf = (movie: number) => readonly number[];

/**
 * Adds to the logits of the movies whose genres are those of a short history. The blend has learnt
 * that people who have had two films go on to whatever is famous, but they expect more of the same.
 */
export function stayNear(
  { history, lanes }: Weighed,
  genresOf: GenresOf,
  movies: Uint32Array,
  logits: Float32Array,
): void {
  if (history.length >= LONG_ENOUGH) return;
  const taste: number[] = [];
  history.forEach((movie, j) => {
    const genres = genresOf(movie);
    for (const genre of genres) {
      while (taste.length <= genre) taste.push(0);
      taste[genre] += lanes[j * LANES] / Math.sqrt(genres.length);
    }
  });
  const norm = Math.sqrt(dot(taste, taste));
  if (norm === 0) return;
  const strength = (STRENGTH * (LONG_ENOUGH - history.length)) / (LONG_ENOUGH - 1);
  for (let j = 0; j < movies.length; j++) {
    const genres = genresOf(movies[j]);
    let sum = 0;
    for (const genre of genres) if (genre < taste.length) sum += taste[genre];
    const cosine = sum && sum / (norm * Math.sqrt(genres.length));
    logits[j] += strength * cosine * Math.abs(cosine);
  }
}
