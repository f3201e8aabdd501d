import { join } from 'node:path';
import type { Evaluation } from '../../offline/evaluate/evaluate.js';
import type { Figure } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { realData } from '../support/workspace.js';

/** The mean of one metric over several runs of `usher evaluate`, with default training flags. */
async function meanOf(
  algorithm: string,
  metric: 'ndcg' | 'rmse',
  runs: string[][],
): Promise<number> {
  let sum = 0;
  for (const flags of runs) {
    const { output } = await runNode(
      USHER,
      'evaluate',
      ...flags,
      '--algorithms',
      algorithm,
      '--format',
      'json',
    );
    sum += (JSON.parse(output) as Evaluation).algorithms[0][metric] ?? NaN;
  }
  return sum / runs.length;
}

export async function* accuracy(): AsyncIterable<Figure> {
  for (const [name, atLeast] of [
    ['ml-100k', 0.49],
    ['ml-latest-small', 0.4],
  ] as const) {
    const runs = ['1', '2', '3'].map((seed) => [
      '--data',
      realData(name),
      '--split',
      'per-user',
      '--holdout',
      '0.25',
      '--seed',
      seed,
    ]);
    const value = await meanOf('best', 'ndcg', runs);
    yield {
      measure: `nDCG@10, ${name}, per-user 75/25, mean of 3 splits`,
      value,
      unit: '',
      atLeast,
    };
  }

  const perUser = ['--data', realData('ml-10m'), '--split', 'per-user', '--holdout', '0.25'];
  yield {
    measure: 'nDCG@10, ml-10m, per-user 75/25',
    value: await meanOf('best', 'ndcg', [perUser]),
    unit: '',
    atLeast: 0.5,
  };

  const folds = [1, 2, 3, 4, 5].map((fold) => {
    const stem = join(realData('ml-100k-folds'), `u${fold}`);
    return ['--train', `${stem}.base`, '--test', `${stem}.test`];
  });
  yield {
    measure: 'RMSE, ml-100k, mean of the five standard folds',
    value: await meanOf('als', 'rmse', folds),
    unit: '',
    atMost: 0.912,
  };

  const large = ['--data', realData('ml-10m'), '--split', 'random', '--holdout', '0.1'];
  yield {
    measure: 'RMSE, ml-10m, random 90/10',
    value: await meanOf('als', 'rmse', [large]),
    unit: '',
    atMost: 0.78,
  };
}
