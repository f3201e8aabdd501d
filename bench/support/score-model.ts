import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { errorMetrics, listMetrics, rankableUsers } from '../../models/fitting/metrics.js';
import { buildRatingMatrix } from '../../models/ratings/rating-matrix.js';
import { starCountOf } from '../../models/ratings/ratings.js';
import { readData } from '../../offline/evaluate/read-split.js';

const LIST_LENGTH = 10;

/** A store's RMSE and nDCG@10, on those ratings of a file whose user and movie it knows. */
export async function scoreModel(
  store: string,
  heldOut: string,
): Promise<{ rmse?: number; ndcg: number }> {
  const model = await loadModel(new ModelStore(store));
  const { ratings, scorers } = model;
  const data = await readData(heldOut);
  const userOf = data.userIds.map((id) => ratings.users.indexOf(id) ?? -1);
  const movieOf = data.movieIds.map((id) => ratings.movies.indexOf(id) ?? -1);
  const { users, movies, values } = data.ratings;
  const isKnown = (_: number, at: number): boolean =>
    userOf[users[at]] >= 0 && movieOf[movies[at]] >= 0;
  const columns = {
    users: users.filter(isKnown).map((user) => userOf[user]),
    movies: movies.filter(isKnown).map((movie) => movieOf[movie]),
    values: values.filter(isKnown),
    times: null,
  };
  const test = buildRatingMatrix(columns, ratings.users.size);
  const { ndcg } = await listMetrics(
    (history) => scorers.get('best').scorer.rank(history, { count: LIST_LENGTH }),
    LIST_LENGTH,
    ratings,
    test,
    rankableUsers(ratings.trained, test),
  );
  model.close();
  return {
    rmse:
      starCountOf(ratings.trained) === 0
        ? undefined
        : errorMetrics(
            { predictorFor: (history) => scorers.predictorFor('als', history) },
            ratings,
            test,
          ).rmse,
    ndcg,
  };
}
