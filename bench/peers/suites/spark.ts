import { z } from 'zod';
import { RATING_ITERATIONS } from '../../../models/algorithms/als/fit.js';
import type { Figure } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import { arraysOf, SETTINGS, splitData } from '../support/contest.js';
import { Exchange } from '../support/exchange.js';
import { rmseOfPredictions } from '../support/judge.js';
import { runUsherOnRatings } from '../support/usher-ratings.js';

/** MLlib's `regParam`, as in cmfrec's published comparison on ML-10M. A search would take long. */
const PENALTY = 0.05;
/** MLlib's default. */
const ITERATIONS = 10;

const reportSchema = z.object({ fitSeconds: z.number(), blas: z.string() });

/** ALS on ratings against Spark MLlib's, at the same rank. */
export async function* spark(data: string): AsyncIterable<Figure> {
  const contest = await splitData(realData(data), 'random', 0.1);
  const { rank, threads, seed } = SETTINGS;
  const usher = await runUsherOnRatings(contest);
  using exchange = new Exchange(arraysOf(contest));
  const { fitSeconds, blas } = await exchange.run(
    'spark_als.py',
    { rank, threads, seed, iterations: ITERATIONS, penalty: PENALTY },
    reportSchema,
  );
  const rmse = rmseOfPredictions(contest, exchange.floats('predictions'));

  yield {
    measure: `MLlib with ${blas}: fit on ${data}, rank ${rank}, ${ITERATIONS} iterations`,
    value: fitSeconds,
    unit: 's',
  };
  yield {
    measure: `Usher: fit, up to ${RATING_ITERATIONS} iterations`,
    value: usher.fitSeconds,
    unit: 's',
  };
  yield {
    measure: 'Usher: tuning, before it',
    value: usher.tuningSeconds,
    unit: 's',
  };
  yield {
    measure: "Usher's speed of fit, against MLlib's",
    value: fitSeconds / usher.fitSeconds,
    unit: '×',
    atLeast: 20,
  };
  yield { measure: 'MLlib: RMSE', value: rmse, unit: '' };
  yield { measure: 'Usher: RMSE', value: usher.rmse, unit: '', atMost: rmse };
}
