import type { Id } from '../../ids.js';
import type { Model } from '../../model.js';
import {
  type Mask,
  maskOf,
  maskOfIds,
  maskOfLabels,
  offeredMask,
  remembered,
  within,
} from './masks.js';

export interface MovieFilter {
  readonly keywords?: readonly string[];
  readonly nearHistory?: boolean;
  readonly minJaccard: number;
  readonly genres?: readonly string[];
  readonly anyGenres?: readonly string[];
  readonly excludeGenres?: readonly string[];
  readonly labels?: readonly string[];
  readonly excludeLabels?: readonly string[];
  readonly minYear?: number;
  readonly maxYear?: number;
  readonly minRatings?: number;
  readonly movieIds?: readonly Id[];
  readonly excludeMovieIds?: readonly Id[];
}

/** The movies on offer that pass; undefined where nothing is filtered. */
export function allowedMovies(
  model: Model,
  filter: MovieFilter,
  history: Uint32Array,
): Mask | undefined {
  const { catalogue } = model;
  const { minRatings, movieIds, excludeMovieIds, minJaccard } = filter;
  let allowed = byCatalogue(model, filter);
  const keep = (some: Mask, isInside = true): void => {
    allowed = within(allowed ?? offeredMask(catalogue), some, isInside);
  };
  if (filter.nearHistory) keep(maskOf(catalogue, model.keywords.near(history, minJaccard)));
  if (movieIds) keep(maskOfIds(catalogue, movieIds));
  if (excludeMovieIds) keep(maskOfIds(catalogue, excludeMovieIds), false);
  if (minRatings) {
    const [rated, counts] = [maskOf(catalogue, []), model.ratings.movieCounts];
    for (let movie = 0; movie < counts.length; movie++)
      rated[movie] = Number(counts[movie] >= minRatings);
    keep(rated);
  }
  return allowed;
}

/** These filters depend on the catalogue alone, and a page asks for the same again and again. */
function byCatalogue({ catalogue, keywords: index }: Model, filter: MovieFilter): Mask | undefined {
  const {
    keywords,
    genres,
    anyGenres,
    excludeGenres,
    labels,
    excludeLabels,
    minYear,
    maxYear,
    minJaccard,
  } = filter;
  const lists = [keywords, genres, anyGenres, excludeGenres, labels, excludeLabels];
  const hasYears = minYear !== undefined || maxYear !== undefined;
  if (!hasYears && !lists.some((list) => list?.length)) return undefined;
  return remembered(catalogue, [lists, minYear, maxYear, minJaccard], () => {
    let mask = offeredMask(catalogue);
    if (keywords?.length) mask = within(mask, maskOf(catalogue, index.alike(keywords, minJaccard)));
    if (genres?.length) mask = within(mask, maskOf(catalogue, index.withAll(genres)));
    if (anyGenres?.length) mask = within(mask, maskOf(catalogue, index.withAny(anyGenres)));
    if (excludeGenres?.length)
      mask = within(mask, maskOf(catalogue, index.withAny(excludeGenres)), false);
    if (labels?.length) mask = within(mask, maskOfLabels(catalogue, labels, 'every'));
    if (excludeLabels?.length)
      mask = within(mask, maskOfLabels(catalogue, excludeLabels, 'some'), false);
    for (let movie = 0; hasYears && movie < mask.length; movie++) {
      const year = mask[movie] ? catalogue.yearOf(movie) : null;
      if (year === null || year < (minYear ?? year) || year > (maxYear ?? year)) mask[movie] = 0;
    }
    return mask;
  });
}
