import { type AlgorithmName, PREDICTOR_NAMES } from '../algorithms/index.js';
import { canonicalId, type Id } from '../ids.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Model } from '../model.js';

interface Pair {
  readonly userId: Id;
  readonly movieId: Id;
}

export interface PredictQuery {
  readonly pairs: readonly Pair[];
  /** One that predicts ratings. By default, the first that the model has. */
  readonly algorithm?: AlgorithmName;
}

export interface Predictions {
  readonly predictions: readonly (Pair & { readonly rating: number })[];
}

export async function predict(model: Model, query: PredictQuery): Promise<Predictions> {
  const { scorers, ratings } = model;
  const first = scorers.loaded.find(({ algorithm }) => algorithm.predictsRatings);
  const { name } = scorers.get(
    query.algorithm ?? first?.algorithm.name ?? PREDICTOR_NAMES[0],
  ).algorithm;
  const predictorsByUser = new Map<number | undefined, (movie: number | undefined) => number>();
  const predictions = await mapInTurns(query.pairs, ({ userId, movieId }) => {
    const user = ratings.users.indexOf(userId);
    const ratingOf =
      predictorsByUser.get(user) ?? scorers.predictorFor(name, ratings.historyOf(user));
    predictorsByUser.set(user, ratingOf);
    return {
      userId: canonicalId(userId),
      movieId: canonicalId(movieId),
      rating: ratingOf(ratings.movies.indexOf(model.seriesIdOf(movieId) ?? movieId)),
    };
  });
  return { predictions };
}
