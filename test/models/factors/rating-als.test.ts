import { expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { AlsScorer } from '../../../models/algorithms/als/scorer.js';
import { fitRatingFactors } from '../../../models/factors/rating-als.js';
import { errorMetrics } from '../../../models/fitting/metrics.js';
import { splitRatings } from '../../../models/fitting/splits.js';
import { buildRatingMatrix, withTotals } from '../../../models/ratings/rating-matrix.js';
import { Ratings } from '../../../models/ratings/ratings.js';
import { dot, indexes } from '../../support/numbers.js';

it('starts on a sample, stops early, and is about as good as all iterations', async () => {
  const [random, userCount, movieCount] = [seededRandom(1), 3000, 150];
  const tastes = (count: number) =>
    indexes(count).map(() => indexes(3).map(() => 2 * random() - 1));
  const [users, movies] = [tastes(userCount), tastes(movieCount)];
  const cells = indexes(userCount * movieCount).filter(() => random() < 0.3);
  const [userOf, movieOf] = [
    (cell: number) => Math.floor(cell / movieCount),
    (cell: number) => cell % movieCount,
  ];
  const columns = {
    users: Uint32Array.from(cells, userOf),
    movies: Uint32Array.from(cells, movieOf),
    values: Float32Array.from(
      cells,
      (cell) => 2.5 + dot(users[userOf(cell)], movies[movieOf(cell)]) + random(),
    ),
    times: null,
  };
  const frame = {
    userIds: indexes(userCount),
    movieIds: indexes(movieCount),
    scale: { low: 0, high: 6, likeAbove: 4 },
  };
  const { train, test } = splitRatings(
    { ...frame, ...buildRatingMatrix(columns, userCount) },
    'random',
    0.1,
    random,
  );
  const known = withTotals(train, frame);
  const fit = async (more: object) => {
    let iterations = 0;
    const objective = {
      mean: known.mean,
      alpha: 0,
      penalty: 0.3,
      penaltyExponent: 0.6,
      biasPenalty: 4,
    };
    const job = {
      rank: 6,
      solver: 'native' as const,
      iterations: 10,
      seed: 1,
      threads: 2,
      objective,
      ...more,
    };
    const factors = await fitRatingFactors(known, job, () => iterations++);
    return {
      iterations,
      ...errorMetrics(new AlsScorer(factors, known), new Ratings(known), test),
    };
  };
  const [whole, quick] = [await fit({}), await fit({ mayStopEarly: true, sampleStep: 4 })];
  // The noise alone is 0.29, and the mean alone would give 0.65.
  expect(whole.rmse).toBeLessThan(0.36);
  expect(quick.rmse).toBeLessThan(1.02 * whole.rmse);
  expect(quick.iterations).toBeGreaterThan(0);
  expect(quick.iterations).toBeLessThan(5);
});
