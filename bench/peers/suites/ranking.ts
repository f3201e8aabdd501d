import { evaluate } from '../../../offline/evaluate/evaluate.js';
import type { Figure } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import { SETTINGS, splitData } from '../support/contest.js';
import { runImplicit } from '../support/implicit.js';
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

  const source = { data: realData(data), split: 'per-user', holdout: 0.25 } as const;
  const [{ ndcg }] = (await evaluate({ ...SETTINGS, source, algorithms: ['best'] })).algorithms;
  yield { measure: 'Usher, default flags: nDCG@10', value: ndcg, unit: '', atLeast: peer.ndcg };
}
