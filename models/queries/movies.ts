import type { Pause } from '../../common/map-in-turns.js';
import type { TagRelevance } from '../audience/tag-vectors.js';
import { byScoreAndId, type Scored } from '../best-scores.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { MovieDetails } from '../catalogue/movie-fields.js';
import type { MovieDescription } from '../catalogue/movie-matcher.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { QueryError } from '../query-error.js';
import { seenMovies } from '../ratings/history.js';
import { requireTagRow } from './audience.js';
import { personOf } from './person.js';

export const LIKENESSES = ['tags', 'ratings', 'keywords', 'best'] as const;
export type Likeness = (typeof LIKENESSES)[number];

export interface RatedMovie extends Movie {
  readonly avgRating: number;
  readonly ratings: number;
}

export interface MoviePage extends RatedMovie, MovieDetails {
  readonly topTags: readonly TagRelevance[];
}

function rated({ catalogue, ratings }: Model, movie: number): RatedMovie {
  return catalogue.listed(movie, {
    avgRating: ratings.averageOf(movie),
    ratings: ratings.countOf(movie),
  });
}

export function searchMovies(model: Model, query: string, count: number): RatedMovie[] {
  return model.titles
    .find(query, count, model.ratings.seenCounts)
    .map((movie) => rated(model, movie));
}

export function moviePage(model: Model, id: Id): MoviePage {
  const { tagVectors, catalogue } = model;
  const movie = model.requireMovie(id);
  return {
    ...rated(model, movie),
    topTags: tagVectors.strongestTags(tagVectors.vectorOf(movie)),
    ...catalogue.detailsOf(movie),
    // A movie that only events name is in no list either.
    available: catalogue.offered[movie] > 0,
  };
}

/** Null where no movie fits, or more than one. */
export async function matchMovies(
  { matcher, catalogue }: Model,
  wanted: readonly MovieDescription[],
  pause?: Pause,
): Promise<(Movie | null)[]> {
  return (await matcher.matchAll(wanted, pause)).map((movie) =>
    movie === undefined ? null : catalogue.describe(movie),
  );
}

type Finder = (model: Model, movie: number, count: number) => Scored[] | Promise<Scored[]>;

const finders: Record<Likeness, Finder> = {
  async tags(model, movie, count) {
    const { tagVectors, ratings } = model;
    const direction = tagVectors.rowDirection(requireTagRow(model, ratings.movies.idAt(movie)));
    const near = await model
      .require('movieIndex')
      .nearestProfiles(tagVectors.movieProfiles(), direction, count, movie);
    // The graph does not know the vectors that came after training.
    const changed = new Set(tagVectors.changedMovies());
    const others = Uint32Array.from(changed).filter((other) => other !== movie);
    const exact = Array.from(tagVectors.cosinesTo(movie, others), (cosine, at) => ({
      index: others[at],
      score: Math.fround(cosine),
    }));
    return [...near.filter(({ index }) => !changed.has(index)), ...exact]
      .sort(byScoreAndId(ratings.movies))
      .slice(0, count);
  },
  ratings(model, movie, count) {
    const scorer = model.scorers.offering('similarByRatings');
    if (scorer) return scorer.similarByRatings(movie, count);
    throw new QueryError('unanswerable', 'by', 'no algorithm of this model compares by ratings');
  },
  best(model, movie, count) {
    const scorer = model.scorers.offering('moreLike');
    if (scorer) return scorer.moreLike(movie, count);
    throw new QueryError('unanswerable', 'by', 'this model was trained without the ranker');
  },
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
  const byDefault = movie < model.ratings.movies.sortedCount ? 'ratings' : 'best';
  const find = finders[by ?? (model.tagVectors.rowOf(movie) === undefined ? byDefault : 'tags')];
  const { history, factors } = personOf(model, { userId }, 0);
  const seen = new Set(seenMovies(history));
  const admits = ({ index }: Scored): boolean =>
    model.catalogue.offered[index] > 0 && !seen.has(index) && factors.get(index) !== 0;
  for (let length = count + seen.size; ; length *= 4) {
    const found = await find(model, movie, length);
    const admitted = found.filter(admits).slice(0, count);
    if (admitted.length < count && found.length === length) continue;
    return admitted.map(({ index, score }) => model.catalogue.listed(index, { similarity: score }));
  }
}
