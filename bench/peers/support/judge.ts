// Peers hand back only lists and predictions, so that one piece of code judges everyone.
import type { Predictor, Ranking } from '../../../models/algorithms/scorer.js';
import { denseRow, findSorted, packedRow, positionsOf } from '../../../models/arrays.js';
import type { History } from '../../../models/ratings/history.js';
import { clampToScale } from '../../../models/ratings/rating-scale.js';
import { errorMetrics, listMetrics } from '../../../models/fitting/metrics.js';
import type { Contest } from './contest.js';

export const LIST_LENGTH = 10;

export async function ndcgOf(
  { known, test, users }: Contest,
  rank: (history: History) => Ranking | Promise<Ranking>,
): Promise<number> {
  return (await listMetrics(rank, LIST_LENGTH, known, test, users)).ndcg;
}

export function rmseOf({ known, test }: Contest, predictor: Predictor): number {
  return errorMetrics(predictor, known, test).rmse;
}

/** `lists` has a row of movies for each of the contest's users. */
export function ndcgOfLists(contest: Contest, lists: Uint32Array): Promise<number> {
  const rowOfUser = positionsOf(contest.users, contest.known.users.size);
  return ndcgOf(contest, (history) => {
    const list = denseRow(lists, LIST_LENGTH, rowOfUser[userOf(history)]);
    return Array.from(list, (index, place) => ({ index, score: -place }));
  });
}

/** `predictions` lie beside the held-out ratings. They are clamped to the scale, as Usher's are. */
export function rmseOfPredictions(contest: Contest, predictions: Float32Array): number {
  const { known, test } = contest;
  return rmseOf(contest, {
    predictorFor(history) {
      const user = userOf(history);
      const movies = packedRow(test, user);
      return (movie = NaN) =>
        clampToScale(predictions[test.offsets[user] + findSorted(movies, movie)], known.scale);
    },
  });
}

function userOf({ trainedUser }: History): number {
  if (trainedUser === undefined) throw new Error('A peer answers only for users of the split.');
  return trainedUser;
}
