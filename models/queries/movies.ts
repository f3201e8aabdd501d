import type { TagRelevance } from '../audience/tag-vectors.js';
import { findSorted } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { QueryError } from '../query-error.js';
import { requireTagRow } from './audience.js';

export const LIKENESSES = ['tags', 'ratings', 'keywords', 'best'] as const;
export type Likeness = (typeof LIKENESSES)[number];

export interface RatedMovie extends Movie {
  readonly avgRating: number;
  readonly ratings: number;
}

export interface MoviePage extends RatedMovie {
  readonly topTags: readonly TagRelevance[];
  readonly imdbId: string | null;
  readonly tmdbId: Id | null;
}

function rated({ catalogue, ratings }: Model, movie: number): RatedMovie {
  return catalogue.listed(movie, {
    avgRating: ratings.averageOf(movie),
    ratings: ratings.countOf(movie),
  });
}

export function searchMovies(model: Model, query: string, count: number): RatedMovie[] {
  return model.titles
    .find(query, count, model.ratings.movieCounts)
    .map((movie) => rated(model, movie));
}

export function moviePage(model: Model, id: Id): MoviePage {
  const { tagVectors, catalogue } = model;
  const movie = model.requireMovie(id);
  return {
    ...rated(model, movie),
    topTags: tagVectors.strongestTags(tagVectors.vectorOf(movie)),
    imdbId: catalogue.trained.imdbIds[movie] ?? null,
    tmdbId: catalogue.trained.tmdbIds[movie] ?? null,
  };
}

type Finder = (model: Model, movie: number, count: number) => Scored[] | Promise<Scored[]>;

const finders: Record<Likeness, Finder> = {
  tags(model, movie, count) {
    const row = requireTagRow(model, model.ratings.movies.idAt(movie));
    const direction = model.tagVectors.rowDirection(row);
    return model
      .require('movieIndex')
      .nearestProfiles(model.movieProfiles, direction, count, movie);
  },
  ratings(model, movie, count) {
    const scorer = model.scorers.offering('similarByRatings');
    if (scorer) return scorer.similarByRatings(movie, count);
    throw new QueryError('unanswerable', 'by', 'no algorithm of this model compares by ratings');
  },
  // A store of the first release has no such row, and gives the nearest thing.
  best: (model, movie, count) =>
    model.scorers.offering('moreLike')?.moreLike(movie, count) ??
    finders.ratings(model, movie, count),
  keywords(model, movie, count) {
    const { genres } = model.catalogue.describe(movie);
    const { movies } = model.keywords.lookup(genres, Number.MIN_VALUE, count + 1);
    return movies.filter(({ index }) => index !== movie).slice(0, count);
  },
};

/** Without `by`, it goes by tags where the movie has a tag vector, and by ratings where not. */
export async function similarMovies(
  model: Model,
  id: Id,
  count: number,
  by?: Likeness,
  userId?: Id,
): Promise<(Movie & { readonly similarity: number })[]> {
  const movie = model.requireMovie(id);
  const likeness = by ?? (model.tagVectors.rowOf(movie) === undefined ? 'ratings' : 'tags');
  const seen = model.ratings.historyOf(
    userId === undefined ? undefined : model.ratings.users.indexOf(userId),
  ).movies;
  const found = await finders[likeness](model, movie, count + seen.length);
  return found
    .filter(({ index }) => findSorted(seen, index) < 0)
    .slice(0, count)
    .map(({ index, score }) => model.catalogue.listed(index, { similarity: score }));
}
