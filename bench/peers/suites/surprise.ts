import { join } from 'node:path';
import { z } from 'zod';
import { lineSearch } from '../../../models/fitting/line-search.js';
import type { Figure } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import {
  arraysOf,
  type Contest,
  givenSplit,
  SETTINGS,
  validationWithin,
} from '../support/contest.js';
import { Exchange } from '../support/exchange.js';
import { rmseOfPredictions } from '../support/judge.js';
import { type RatingResult, runUsherOnRatings } from '../support/usher-ratings.js';

const FOLDS = [1, 2, 3, 4, 5];
/** Surprise's defaults stop early in place of a real penalty. Under one, it must descend further. */
const LONGER_DESCENT = { n_epochs: 40, lr_all: 0.01 };
/** As far in half the epochs, because those of SVD++ are slow. */
const LONGER_STEPS = { n_epochs: 20, lr_all: 0.02 };

async function runSurprise(
  contest: Contest,
  algorithm: 'SVD' | 'SVD++',
  options: Readonly<Record<string, number>>,
): Promise<RatingResult> {
  using exchange = new Exchange(arraysOf(contest));
  const { fitSeconds } = await exchange.run(
    'surprise_svd.py',
    { algorithm, options, seed: SETTINGS.seed },
    z.object({ fitSeconds: z.number() }),
  );
  return { fitSeconds, rmse: rmseOfPredictions(contest, exchange.floats('predictions')) };
}

async function runFold(fold: number): Promise<Record<string, RatingResult>> {
  const stem = join(realData('ml-100k-folds'), `u${fold}`);
  const contest = await givenSplit(`${stem}.base`, `${stem}.test`);
  const validation = validationWithin(contest);
  const penalty = await lineSearch(
    0.1,
    1.4,
    async (reg_all) => -(await runSurprise(validation, 'SVD', { ...LONGER_DESCENT, reg_all })).rmse,
  );
  const tuned = { ...LONGER_DESCENT, reg_all: penalty };
  return {
    'Surprise SVD, defaults': await runSurprise(contest, 'SVD', {}),
    'Surprise SVD, tuned': await runSurprise(contest, 'SVD', tuned),
    // SVD++ is too slow for a search of its own.
    "Surprise SVD++, with SVD's penalty": await runSurprise(contest, 'SVD++', {
      ...tuned,
      ...LONGER_STEPS,
    }),
    Usher: await runUsherOnRatings(contest),
  };
}

/** Rating prediction on the five standard folds of ML-100K. */
export async function* surprise(): AsyncIterable<Figure> {
  const folds: Record<string, RatingResult>[] = [];
  for (const fold of FOLDS) folds.push(await runFold(fold));
  for (const name of Object.keys(folds[0])) {
    const meanOf = (figure: keyof RatingResult): number =>
      folds.reduce((sum, results) => sum + results[name][figure], 0) / folds.length;
    const atMost = name === 'Usher' ? 0.912 : undefined;
    yield { measure: `${name}: mean RMSE`, value: meanOf('rmse'), unit: '', atMost };
    yield { measure: `${name}: mean fit`, value: meanOf('fitSeconds'), unit: 's' };
  }
}
