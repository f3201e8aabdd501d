import { Algorithms } from '../../../models/algorithms/algorithms.js';
import { silentProgress } from '../../../offline/progress.js';
import { climb } from '../../../offline/train/climb.js';
import { trainScorers } from '../../../offline/train/train-scorers.js';
import type { Figure } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import { type Contest, SETTINGS, splitData, validationWithin } from '../support/contest.js';
import { DEFAULT_ITERATIONS, type ImplicitSettings, runImplicit } from '../support/implicit.js';
import { LIST_LENGTH, ndcgOf } from '../support/judge.js';

/** Trials take fewer iterations than the final fit, to save time. */
const START = { rank: 128, iterations: 8, confidence: 4 };
const OTHER_RANKS = [256, 64];

/** Searches as Usher does for its own implicit ALS, and then also tries other ranks. */
async function tuneImplicit(validation: Contest): Promise<ImplicitSettings> {
  const scores = new Map<string, number>();
  const scoreOf = async (settings: ImplicitSettings): Promise<number> => {
    const key = JSON.stringify(settings);
    const score = scores.get(key) ?? (await runImplicit(validation, settings)).ndcg;
    scores.set(key, score);
    return score;
  };
  // Far too much penalty leaves a plateau with no way up, so the start follows the data's size.
  const firstPenalty = 30 * (validation.set.ratings.values.length / 100_000) ** 0.4;
  const penalty = await climb(firstPenalty, 1.6, (value) => scoreOf({ ...START, penalty: value }));
  // More confidence calls for more penalty, so the two move together.
  const withConfidence = (confidence: number): ImplicitSettings => ({
    ...START,
    confidence,
    penalty: Math.round(penalty * Math.sqrt(confidence / START.confidence)),
  });
  const best = withConfidence(
    await climb(START.confidence, 2, (value) => scoreOf(withConfidence(value))),
  );
  for (const rank of OTHER_RANKS) {
    if ((await scoreOf({ ...best, rank })) > (await scoreOf(best))) return { ...best, rank };
  }
  return best;
}

/** Usher's `best` lists with default flags, against those of implicit, tuned. */
export async function* ranking(data: string): AsyncIterable<Figure> {
  const contest = await splitData(realData(data), 'per-user', 0.25);

  const tuned = {
    ...(await tuneImplicit(validationWithin(contest))),
    iterations: DEFAULT_ITERATIONS,
  };
  const peer = await runImplicit(contest, tuned);
  yield {
    measure: `implicit, rank ${tuned.rank}, λ ${tuned.penalty}, alpha ${tuned.confidence}: nDCG@10 on ${data}`,
    value: peer.ndcg,
    unit: '',
  };

  const { scorers } = await trainScorers(contest.set, contest.tagVectors, SETTINGS, silentProgress);
  const algorithms = new Algorithms(scorers, SETTINGS.threads);
  const ndcg = await ndcgOf(
    contest,
    async (history) => (await algorithms.recommend('best', history, { count: LIST_LENGTH })).movies,
  );
  yield { measure: 'Usher, default flags: nDCG@10', value: ndcg, unit: '', atLeast: peer.ndcg };
}
