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
  /** The mean number of training ratings of the picks. */
  readonly popularity: number;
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

type Accuracy = Pick<ListMetrics, 'ndcg' | 'precision' | 'recall'>;

function meanOf(all: readonly Accuracy[]): Accuracy {
  const mean = (name: keyof Accuracy): number =>
    all.reduce((sum, one) => sum + one[name], 0) / Math.max(all.length, 1);
  return { ndcg: mean('ndcg'), precision: mean('precision'), recall: mean('recall') };
}

/** Judges lists of `k`. Every held-out movie is relevant, whatever its rating. */
export class ListJudge {
  private readonly gains: number[];
  private readonly byUser = new Map<number, Accuracy[]>();
  private readonly picks: number[] = [];

  constructor(
    private readonly k: number,
    private readonly movieCounts: Float64Array,
    private readonly catalogueSize = movieCounts.length,
  ) {
    this.gains = Array.from({ length: k }, (_, place) => 1 / Math.log2(place + 2));
  }

  /** `relevant` is ascending. */
  add(list: readonly number[], relevant: Uint32Array, user = 0): void {
    const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
    const earned = this.gains.filter(
      (_, place) => place < list.length && findSorted(relevant, list[place]) >= 0,
    );
    const ndcg = sum(earned) / sum(this.gains.slice(0, relevant.length));
    const found = {
      ndcg,
      precision: earned.length / this.k,
      recall: earned.length / relevant.length,
    };
    if (!this.byUser.get(user)?.push(found)) this.byUser.set(user, [found]);
    this.picks.push(...list);
  }

  means(): ListMetrics {
    const { picks, movieCounts } = this;
    return {
      ...meanOf([...this.byUser.values()].flat()),
      coverage: new Set(picks).size / this.catalogueSize,
      popularity:
        picks.reduce((sum, movie) => sum + movieCounts[movie], 0) / Math.max(picks.length, 1),
    };
  }

  meansPerUser(): Accuracy {
    return meanOf([...this.byUser.values()].map(meanOf));
  }

  counts(): { users: number; lists: number } {
    return { users: this.byUser.size, lists: [...this.byUser.values()].flat().length };
  }
}

/** Means over `users` of their top `k`. */
export async function listMetrics(
  rank: (history: History) => Ranking | Promise<Ranking>,
  k: number,
  train: Ratings,
  test: RatingMatrix,
  users: Uint32Array,
): Promise<ListMetrics> {
  const judge = new ListJudge(k, train.seenCounts);
  for (const user of users) {
    const list = (await rank(train.historyOf(user))) ?? [];
    judge.add(
      list.map(({ index }) => index),
      packedRow(test, user),
    );
  }
  return judge.means();
}
