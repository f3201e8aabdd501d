import { Algorithms } from '../../../models/algorithms/algorithms.js';
import { silentProgress } from '../../../common/progress.js';
import { trainScorers } from '../../../offline/train/train-scorers.js';
import type { Figure } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import { SETTINGS, splitData } from '../support/contest.js';
import { runImplicit } from '../support/implicit.js';
import { LIST_LENGTH, ndcgOf } from '../support/judge.js';
import { tuneImplicit } from '../support/tune-implicit.js';

/** Usher's `best` lists with default flags, against those of implicit, tuned. */
export async function* ranking(data: string): AsyncIterable<Figure> {
  const contest = await splitData(realData(data), 'per-user', 0.25);

  const tuned = await tuneImplicit(contest);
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
