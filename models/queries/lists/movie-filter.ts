import type { Id } from '../../ids.js';
import type { Model } from '../../model.js';
import { type Bounds, type BoundsQuery, maySee, visibleMask } from './bounds.js';
import {
  keptSplit,
  type Mask,
  maskOf,
  maskOfIds,
  maskOfLabels,
  offeredMask,
  remembered,
  within,
} from './masks.js';

export interface MovieFilter extends BoundsQuery {
  readonly keywords?: readonly string[];
  readonly nearHistory?: boolean;
  readonly minJaccard?: number;
  readonly genres?: readonly string[];
  readonly anyGenres?: readonly string[];
  readonly excludeGenres?: readonly string[];
  readonly anyLabels?: readonly string[];
  readonly people?: readonly string[];
  readonly languages?: readonly string[];
  readonly minYear?: number;
  readonly maxYear?: number;
  readonly minRatings?: number;
  readonly movieIds?: readonly Id[];
  readonly excludeMovieIds?: readonly Id[];
}

export const USUAL_JACCARD = 0.5;

/** The titles that the viewer may see and that pass; undefined where that is all that are not hidden. */
export function allowedMovies(
  model: Model,
  filter: MovieFilter,
  bounds: Bounds,
  history: Uint32Array,
): Mask | undefined {
  return narrowed(model, visibleMask(model.catalogue, bounds), filter, history);
}

/** Whether an episode passes. It goes by its series, but for its own limits. */
export function episodeFilter(
  model: Model,
  filter: MovieFilter,
  bounds: Bounds,
  history: Uint32Array,
): (movie: number) => boolean {
  const { catalogue } = model;
  const passing = narrowed(model, undefined, filter, history);
  return (movie) =>
    maySee(catalogue, bounds, movie) && (!passing || passing[catalogue.titleOf(movie)] > 0);
}

function narrowed(
  model: Model,
  visible: Mask | undefined,
  filter: MovieFilter,
  history: Uint32Array,
): Mask | undefined {
  const { catalogue } = model;
  const { minRatings, movieIds, excludeMovieIds, minJaccard = USUAL_JACCARD } = filter;
  const fitting = byCatalogue(model, filter);
  let allowed = fitting
    ? keptSplit(
        fitting,
        visible ?? remembered(catalogue, 'offered', () => offeredMask(catalogue)),
      )[0]
    : visible;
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
function byCatalogue(
  { catalogue, credits, keywords: index }: Model,
  filter: MovieFilter,
): Mask | undefined {
  const { keywords, genres, anyGenres, excludeGenres, anyLabels, people, languages } = filter;
  const { minYear, maxYear, minJaccard = USUAL_JACCARD } = filter;
  const lists = [keywords, genres, anyGenres, excludeGenres, anyLabels, people, languages];
  const hasYears = minYear !== undefined || maxYear !== undefined;
  if (!hasYears && !lists.some((list) => list?.length)) return undefined;
  return remembered(catalogue, [lists, minYear, maxYear, minJaccard], () => {
    let mask = maskOf(catalogue, []).fill(1);
    const keep = (groups: Iterable<Iterable<number>>, isInside = true): void => {
      mask = within(mask, maskOf(catalogue, groups), isInside);
    };
    if (keywords?.length) keep(index.alike(keywords, minJaccard));
    if (genres?.length) keep(index.withAll(genres));
    if (anyGenres?.length) keep(index.withAny(anyGenres));
    if (excludeGenres?.length) keep(index.withAny(excludeGenres), false);
    if (people?.length) keep(people.map((name) => credits.moviesWith('person', name)));
    if (languages?.length) keep(languages.map((name) => credits.moviesWith('language', name)));
    if (anyLabels?.length) mask = within(mask, maskOfLabels(catalogue, anyLabels, 'some'));
    for (let movie = 0; hasYears && movie < mask.length; movie++) {
      const year = mask[movie] ? catalogue.yearOf(movie) : null;
      if (year === null || year < (minYear ?? year) || year > (maxYear ?? year)) mask[movie] = 0;
    }
    return mask;
  });
}
