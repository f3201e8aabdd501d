import { expect, it } from 'vitest';
import { silentProgress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import { NO_TAG_VECTORS, TagVectors } from '../../../models/audience/tag-vectors.js';
import { emptyCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../../models/ratings/rating-matrix.js';
import { fitAlgorithms, fitContextOf } from '../../../models/algorithms/fit-algorithms.js';
import { fitSettings } from '../../../offline/train/settings.js';
import { indexes } from '../../support/numbers.js';

/** Tunes on 60 movies, of which each user rates about half. */
async function tuned(
  users: number,
  rating: (user: number, movie: number) => number,
  given: object = {},
) {
  const random = seededRandom(1);
  const cells = indexes(60 * users).filter(() => random() < 0.5);
  const columns = {
    users: Uint32Array.from(cells, (cell) => cell / 60),
    movies: Uint32Array.from(cells, (cell) => cell % 60),
    values: Float32Array.from(cells, (cell) => rating(Math.floor(cell / 60), cell % 60)),
    times: null,
  };
  const ratings = withTotals(buildRatingMatrix(columns, users), {
    userIds: indexes(users),
    movieIds: indexes(60),
    scale: { low: 1, high: 5, likeAbove: 4 },
  });
  const settings = fitSettings.parse({ rank: 4, threads: 1, ...given });
  const data = {
    engine: new MemoryEngine(ratings, 1),
    catalogue: emptyCatalogue(60),
    tagVectors: new TagVectors(NO_TAG_VECTORS, ratings),
  };
  const context = fitContextOf(data, settings, silentProgress);
  const { settings: chosen, quality } = await fitAlgorithms(context, settings);
  return { chosen, quality };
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
