import { useState } from 'preact/hooks';
import type { Movie } from './api.js';

export interface OwnRatings {
  readonly rated: readonly { readonly movie: Movie; readonly stars: number }[];
  readonly starsOf: (movie: Movie) => number | undefined;
  /** No stars takes a rating back. */
  readonly rate: (movie: Movie, stars: number) => void;
  readonly clear: () => void;
}

/** The visitor's ratings, kept in the browser for each data set, since its ids mean nothing in another. */
export function useOwnRatings(dataSet: string): OwnRatings {
  const item = `usher-ratings:${dataSet}`;
  const [rated, setRated] = useState(
    () => JSON.parse(localStorage.getItem(item) ?? '[]') as OwnRatings['rated'],
  );
  const keep = (next: OwnRatings['rated']): void => {
    setRated(next);
    localStorage.setItem(item, JSON.stringify(next));
  };
  const placeOf = ({ movieId }: Movie): number =>
    rated.findIndex(({ movie }) => movie.movieId === movieId);
  return {
    rated,
    starsOf: (movie) => rated[placeOf(movie)]?.stars,
    rate({ movieId, title, year, genres }, stars) {
      const movie = { movieId, title, year, genres };
      const at = placeOf(movie);
      keep(
        rated.toSpliced(at < 0 ? rated.length : at, 1, ...(stars > 0 ? [{ movie, stars }] : [])),
      );
    },
    clear: () => keep([]),
  };
}
