import type { MovieDetails, TrainedCatalogue } from '../../../models/catalogue/catalogue.js';

export function buildCatalogue(movies: readonly MovieDetails[]): TrainedCatalogue {
  const genreLists: (readonly string[])[] = [];
  const listNumbers = new Map<string, number>();
  const genreListOf = Uint32Array.from(movies, ({ genres }) => {
    const key = JSON.stringify(genres);
    const number = listNumbers.get(key) ?? genreLists.push(genres) - 1;
    listNumbers.set(key, number);
    return number;
  });
  return {
    titles: movies.map((movie) => movie.title),
    years: movies.map((movie) => movie.year),
    imdbIds: movies.map((movie) => movie.imdbId),
    tmdbIds: movies.map((movie) => movie.tmdbId),
    genreLists,
    genreListOf,
  };
}
