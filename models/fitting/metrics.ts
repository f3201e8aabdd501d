import type { Predictor, Ranking } from '../algorithms/scorer.js';
import { findSorted, packedRow, range } from '../arrays.js';
import type { History } from '../ratings/history.js';
import type { RatingMatrix, Ratings } from '../ratings/ratings.js';

export interface ErrorMetrics {
  readonly rmse: number;
  readonly mae: number;
}

export interface ListMetrics {
  readonly ndcg: number;
  readonly precision: number;
  readonly recall: number;
  /** The share of the catalogue that is in anyone's list. */
  readonly coverage: number;
}

export function usersWithRatings({ offsets }: RatingMatrix): Uint32Array {
  return range(offsets.length - 1).filter((user) => offsets[user + 1] > offsets[user]);
}

/** The users whose lists can be judged: those with ratings on both sides of the split. */
export function rankableUsers(train: RatingMatrix, test: RatingMatrix): Uint32Array {
  return usersWithRatings(test).filter((user) => train.offsets[user + 1] > train.offsets[user]);
}

/** Over every held-out rating, those of unseen users and movies included. */
export function errorMetrics(
  predictor: Predictor,
  train: Ratings,
  test: RatingMatrix,
): ErrorMetrics {
  let squared = 0;
  let absolute = 0;
  for (const user of usersWithRatings(test)) {
    const predict = predictor.predictorFor(train.historyOf(user));
    for (let at = test.offsets[user]; at < test.offsets[user + 1]; at++) {
      const error = predict(test.columns[at]) - test.values[at];
      squared += error * error;
      absolute += Math.abs(error);
    }
  }
  const count = Math.max(test.values.length, 1);
  return { rmse: Math.sqrt(squared / count), mae: absolute / count };
}

/** Means over `users` of their top `k`. Every held-out movie is relevant, whatever its rating. */
export async function listMetrics(
  rank: (history: History) => Ranking | Promise<Ranking>,
  k: number,
  train: Ratings,
  test: RatingMatrix,
  users: Uint32Array,
): Promise<ListMetrics> {
  const gains = Array.from({ length: k }, (_, place) => 1 / Math.log2(place + 2));
  const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  const listed = new Set<number>();
  let [ndcg, precision, recall] = [0, 0, 0];
  for (const user of users) {
    const relevant = packedRow(test, user);
    const list = (await rank(train.historyOf(user))) ?? [];
    const earned = gains.filter(
      (_, place) => place < list.length && findSorted(relevant, list[place].index) >= 0,
    );
    ndcg += sum(earned) / sum(gains.slice(0, relevant.length));
    precision += earned.length / k;
    recall += earned.length / relevant.length;
    for (const { index } of list) listed.add(index);
  }
  const count = Math.max(users.length, 1);
  return {
    ndcg: ndcg / count,
    precision: precision / count,
    recall: recall / count,
    coverage: listed.size / train.movies.size,
  };
}
