import { expect, it } from 'vitest';
import { silentProgress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import { buildRatingMatrix } from '../../../models/ratings/rating-matrix.js';
import { ratingSetOf } from '../../../offline/train/rating-set.js';
import { parseSettings, type TrainSettingsInput } from '../../../offline/train/settings.js';
import { tune } from '../../../offline/train/tune.js';
import { indexes } from '../../support/numbers.js';

/** Tunes on 60 movies, of which each user rates about half. */
function tuned(
  users: number,
  rating: (user: number, movie: number) => number,
  settings: TrainSettingsInput = {},
) {
  const random = seededRandom(1);
  const cells = indexes(60 * users).filter(() => random() < 0.5);
  const columns = {
    users: Uint32Array.from(cells, (cell) => cell / 60),
    movies: Uint32Array.from(cells, (cell) => cell % 60),
    values: Float32Array.from(cells, (cell) => rating(Math.floor(cell / 60), cell % 60)),
    times: null,
  };
  const set = ratingSetOf(buildRatingMatrix(columns, users), {
    userIds: indexes(users),
    movieIds: indexes(60),
    scale: { low: 1, high: 5, likeAbove: 4 },
  });
  return tune(set, parseSettings({ rank: 4, threads: 1, ...settings }), silentProgress);
}

const byTaste = (user: number, movie: number) => (user % 2 === movie % 2 ? 4.5 : 1.5);

it('lowers the penalty for ratings that follow tastes, and raises it for noise', async () => {
  const random = seededRandom(2);
  const start = (await tuned(100, byTaste, { tune: false })).chosen.ratingPenalty;
  const [clean, noisy] = [await tuned(100, byTaste), await tuned(100, () => 1 + 4 * random())];
  expect(clean.chosen.ratingPenalty).toBeLessThan(start);
  expect(noisy.chosen.ratingPenalty).toBeGreaterThan(start);
  expect(clean.quality.rmse).toBeLessThan(0.1);
  // Noise of this spread cannot be predicted better, unless held-out ratings leak into the fit.
  expect(noisy.quality.rmse).toBeGreaterThan(1.1);
});

it('leaves given penalties as they are', async () => {
  const given = { ratingPenalty: 0.123, rankerPenalty: 45.6 };
  expect((await tuned(100, byTaste, given)).chosen).toMatchObject(given);
});

it('keeps the defaults, and claims no quality, with too little to validate on', async () => {
  const { chosen } = await tuned(5, byTaste, { tune: false });
  expect(await tuned(5, byTaste)).toEqual({ chosen, quality: {} });
});
