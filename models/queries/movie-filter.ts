import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import type { History } from '../ratings/history.js';

export interface MovieFilter {
  readonly keywords?: readonly string[];
  readonly nearHistory?: boolean;
  readonly minJaccard: number;
  readonly genres?: readonly string[];
  readonly minYear?: number;
  readonly maxYear?: number;
  readonly minRatings?: number;
  readonly movieIds?: readonly Id[];
  readonly excludeMovieIds?: readonly Id[];
}

/** Non-zero for each movie that passes; undefined where nothing is filtered. */
export function allowedMovies(
  model: Model,
  filter: MovieFilter,
  history: History,
): Uint8Array | undefined {
  const { keywords, genres, minYear, maxYear, minRatings, movieIds, excludeMovieIds } = filter;
  const { years } = model.catalogue.trained;
  const known = (ids: readonly Id[]): number[] =>
    ids.flatMap((id) => model.ratings.movies.indexOf(id) ?? []);

  let allowed: Uint8Array | undefined;
  const mask = (): Uint8Array => (allowed ??= new Uint8Array(years.length).fill(1));
  const keepOnly = (groups: readonly (readonly number[])[]): void => {
    const before = mask();
    const after = (allowed = new Uint8Array(years.length));
    for (const group of groups) for (const movie of group) after[movie] = before[movie];
  };

  if (keywords?.length) keepOnly(model.keywords.alike(keywords, filter.minJaccard));
  if (filter.nearHistory) keepOnly(model.keywords.near(history.movies, filter.minJaccard));
  if (genres?.length) keepOnly(model.keywords.withAll(genres));
  if (movieIds) keepOnly([known(movieIds)]);
  if (excludeMovieIds) for (const movie of known(excludeMovieIds)) mask()[movie] = 0;
  if (minYear !== undefined || maxYear !== undefined) {
    const passing = mask();
    for (let movie = 0; movie < years.length; movie++) {
      const year = years[movie];
      if (year === null || year < (minYear ?? year) || year > (maxYear ?? year)) passing[movie] = 0;
    }
  }
  if (minRatings) {
    const passing = mask();
    const counts = model.ratings.movieCounts;
    for (let movie = 0; movie < counts.length; movie++) {
      if (counts[movie] < minRatings) passing[movie] = 0;
    }
  }
  return allowed;
}
