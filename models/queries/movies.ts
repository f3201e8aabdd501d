import type { Pause } from '../../common/map-in-turns.js';
import type { TagRelevance } from '../audience/tag-vectors.js';
import { bestById, byScoreAndId, type Scored } from '../best-scores.js';
import type { ListedMovie, Movie } from '../catalogue/catalogue.js';
import type { ShownDetails } from '../catalogue/movie-fields.js';
import type { MovieDescription } from '../catalogue/movie-matcher.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { QueryError } from '../query-error.js';
import { seenMovies } from '../ratings/history.js';
import { requireTagRow } from './audience.js';
import { personOf } from './person.js';

export const LIKENESSES = ['tags', 'ratings', 'keywords', 'best'] as const;
export type Likeness = (typeof LIKENESSES)[number];

export interface RatedMovie extends ListedMovie {
  readonly avgRating: number;
  readonly ratings: number;
}

export interface MoviePage extends Omit<RatedMovie, keyof ShownDetails>, ShownDetails {
  readonly topTags: readonly TagRelevance[];
}

function rated({ catalogue, ratings }: Model, movie: number, details?: boolean): RatedMovie {
  const numbers = { avgRating: ratings.averageOf(movie), ratings: ratings.countOf(movie) };
  return catalogue.listed(movie, numbers, details);
}

/** The titles that fit best come first, and the most seen first among those that fit alike. */
export async function searchMovies(
  model: Model,
  { q, n, details }: { q: string; n: number; details?: boolean },
): Promise<RatedMovie[]> {
  const { catalogue, search, ratings } = model;
  await search.titles.catchUp();
  const [scores, { seenCounts }] = [new Float64Array(catalogue.ids.size), ratings];
  for (const [movie, fit] of search.titles.find(q))
    scores[movie] = fit * 2 ** 40 + seenCounts[movie];
  return bestById(catalogue.ids, scores, n, 0, (movie) => catalogue.offered[movie] > 0).map(
    ({ index }) => rated(model, index, details),
  );
}

export function moviePage(model: Model, id: Id): MoviePage {
  const { tagVectors, catalogue } = model;
  const movie = model.requireMovie(id);
  return {
    ...rated(model, movie),
    topTags: tagVectors.strongestTags(tagVectors.vectorOf(movie)),
    ...catalogue.shownDetailsOf(movie),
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

export interface SimilarQuery {
  readonly n: number;
  readonly by?: Likeness;
  readonly userId?: Id;
  readonly details?: boolean;
}

/** `best`, unless the model was trained without the ranker. */
function usualLikeness({ scorers, tagVectors }: Model, movie: number): Likeness {
  if (scorers.offering('moreLike')) return 'best';
  if (tagVectors.rowOf(movie) !== undefined) return 'tags';
  return scorers.offering('similarByRatings') ? 'ratings' : 'keywords';
}

export async function similarMovies(
  model: Model,
  id: Id,
  { n: count, by, userId, details }: SimilarQuery,
): Promise<(ListedMovie & { readonly similarity: number })[]> {
  const movie = model.requireMovie(id);
  const find = finders[by ?? usualLikeness(model, movie)];
  const { history, factors } = personOf(model, { userId }, 0);
  const seen = new Set(seenMovies(history));
  const admits = ({ index }: Scored): boolean =>
    model.catalogue.offered[index] > 0 && !seen.has(index) && factors.get(index) !== 0;
  for (let length = count + seen.size; ; length *= 4) {
    const found = await find(model, movie, length);
    const admitted = found.filter(admits).slice(0, count);
    if (admitted.length < count && found.length === length) continue;
    return admitted.map(({ index, score }) =>
      model.catalogue.listed(index, { similarity: score }, details),
    );
  }
}
