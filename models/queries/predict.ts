import type { PredictorName } from '../algorithms/names.js';
import { canonicalId, type Id } from '../ids.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Model } from '../model.js';

interface Pair {
  readonly userId: Id;
  readonly movieId: Id;
}

export interface PredictQuery {
  readonly pairs: readonly Pair[];
  readonly algorithm: PredictorName;
}

export interface Predictions {
  readonly predictions: readonly (Pair & { readonly rating: number })[];
}

export async function predict(
  { algorithms, ratings }: Model,
  query: PredictQuery,
): Promise<Predictions> {
  const predictor = algorithms.byName[query.algorithm];
  const predictorsByUser = new Map<number | undefined, (movie: number | undefined) => number>();
  const predictions = await mapInTurns(query.pairs, ({ userId, movieId }) => {
    const user = ratings.users.indexOf(userId);
    const ratingOf = predictorsByUser.get(user) ?? predictor.predictorFor(ratings.historyOf(user));
    predictorsByUser.set(user, ratingOf);
    return {
      userId: canonicalId(userId),
      movieId: canonicalId(movieId),
      rating: ratingOf(ratings.movies.indexOf(movieId)),
    };
  });
  return { predictions };
}
