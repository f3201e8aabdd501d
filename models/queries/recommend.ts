import type { AlgorithmName } from '../algorithms/index.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { Id } from '../ids.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Model } from '../model.js';
import { type Changes, type History, recordChange, withChanges } from '../ratings/history.js';
import { checkRatings } from '../ratings/rating-scale.js';
import { explainerFor, type Explanation } from './explain.js';
import { allowedMovies, type MovieFilter } from './movie-filter.js';

export interface RecommendQuery extends MovieFilter {
  readonly userId?: Id;
  readonly ratings?: readonly { readonly movieId: Id; readonly rating: number }[];
  readonly n: number;
  readonly offset: number;
  /** By default, the first that the model has. */
  readonly algorithm?: AlgorithmName;
  readonly explain: boolean;
}

export interface RecommendedMovie extends Movie {
  readonly score: number;
  readonly predictedRating: number;
  readonly because?: Explanation;
}

export interface Recommendation {
  readonly algorithm: AlgorithmName;
  readonly fallback?: 'popular';
  /** Movies in `ratings` that the model does not know, and that therefore had no effect. */
  readonly unknownMovieIds?: readonly Id[];
  readonly items: readonly RecommendedMovie[];
}

export async function recommend(model: Model, query: RecommendQuery): Promise<Recommendation> {
  const { scorers, catalogue } = model;
  const { offset, n } = query;
  const chosen = scorers.get(query.algorithm);
  const algorithm = chosen.algorithm.name;
  const { history, unknownMovieIds } = historyFor(model, query);
  const request = { count: offset + n, allowed: allowedMovies(model, query, history) };
  const { movies, fellBack } = await scorers.recommend(algorithm, history, request);
  const page = movies.slice(offset);

  const predict = scorers.predictorFor(algorithm, history);
  const items = page.map(({ index, score }) =>
    catalogue.listed(index, { score, predictedRating: predict(index) }),
  );
  if (query.explain) {
    const explain = explainerFor(model, fellBack ? undefined : chosen.scorer, history);
    await mapInTurns(page.keys(), (i) =>
      Object.assign(items[i], { because: explain(page[i].index) }),
    );
  }
  return { algorithm, fallback: fellBack ? 'popular' : undefined, unknownMovieIds, items };
}

function historyFor(
  model: Model,
  query: RecommendQuery,
): { history: History; unknownMovieIds?: Id[] } {
  const { ratings } = model;
  const own = ratings.historyOf(
    query.userId === undefined ? undefined : ratings.users.indexOf(query.userId),
  );
  if (!query.ratings?.length) return { history: own };

  checkRatings(query.ratings, ratings.scale);
  const changes: Changes = [];
  const unknown: Id[] = [];
  for (const { movieId, rating } of query.ratings) {
    const movie = ratings.movies.indexOf(movieId);
    if (movie === undefined) unknown.push(movieId);
    else recordChange(changes, movie, rating, 0);
  }
  return {
    history: withChanges(own, changes),
    unknownMovieIds: unknown.length > 0 ? unknown : undefined,
  };
}
