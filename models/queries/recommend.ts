import type { AlgorithmName } from '../algorithms/index.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { Changes, type History, latestTime } from '../ratings/history.js';
import { checkRatings } from '../ratings/rating-scale.js';
import { explain, type Explanation } from './explain.js';
import { allowedMovies, type MovieFilter } from './movie-filter.js';

export interface RecommendQuery extends MovieFilter {
  readonly userId?: Id;
  readonly ratings?: readonly {
    readonly movieId: Id;
    readonly rating: number;
    readonly timestamp?: number;
  }[];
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
  const now = Math.floor(Date.now() / 1000);
  const { history, unknownMovieIds } = historyFor(model, query, now);
  const request = { count: offset + n, allowed: allowedMovies(model, query, history), now };
  const { movies, fellBack } = await scorers.recommend(algorithm, history, request);
  const page = movies.slice(offset);

  const predict = scorers.predictorFor(algorithm, history);
  const items = page.map(({ index, score }) =>
    catalogue.listed(index, { score, predictedRating: predict(index) }),
  );
  if (query.explain) {
    const picks = page.map(({ index }) => index);
    const reasons = await explain(model, fellBack ? undefined : chosen.scorer, history, picks, now);
    reasons.forEach((because, place) => Object.assign(items[place], { because }));
  }
  return { algorithm, fallback: fellBack ? 'popular' : undefined, unknownMovieIds, items };
}

function historyFor(
  model: Model,
  query: RecommendQuery,
  now: number,
): { history: History; unknownMovieIds?: Id[] } {
  const { ratings } = model;
  const own = ratings.historyOf(
    query.userId === undefined ? undefined : ratings.users.indexOf(query.userId),
  );
  if (!query.ratings?.length) return { history: own };

  checkRatings(query.ratings, ratings.scale);
  const changes = new Changes();
  // A rating with no time is later than all that have one.
  const latest = Math.max(
    now,
    latestTime(own),
    ...query.ratings.map(({ timestamp = 0 }) => timestamp),
  );
  const unknown: Id[] = [];
  for (const { movieId, rating, timestamp = latest } of query.ratings) {
    const movie = ratings.movies.indexOf(movieId);
    if (movie === undefined) unknown.push(movieId);
    else changes.record(movie, rating, timestamp);
  }
  return {
    history: changes.over(own),
    unknownMovieIds: unknown.length > 0 ? unknown : undefined,
  };
}
