import { describe, expect, it } from 'vitest';
import { ALGORITHM_NAMES, PREDICTOR_NAMES } from '../../../models/algorithms/index.js';
import { InputError } from '../../../common/input-error.js';
import type { TrainOptions } from '../../../offline/train/settings.js';
import { expectProblem, serve } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { expectClose, indexes } from '../../support/numbers.js';
import { type Data, open, ratingsCsv, train } from '../../support/trained.js';

const ratingsOnly = (...rows: number[][]) => ({ 'ratings.csv': ratingsCsv(rows) });
const grid = (rating: (user: number, movie: number) => number) =>
  ratingsOnly(...indexes(16).map((i) => [i >> 2, (i >> 2) + (i % 4), rating(i >> 2, i % 4)]));
const identity = ratingsOnly(...indexes(10).map((i) => [i, i, 1]));
const penalties = (value: number) => ({ ratingPenalty: value, rankerPenalty: value });

it('makes the same files from the same data and seed, for any thread count', async () => {
  const filesOf = async (options: Partial<TrainOptions>) =>
    (await open(await train(files, { tune: true, ...options }))).manifest.files;
  const alone = await filesOf({ threads: 1 });
  expect(await filesOf({ threads: 3 })).toEqual(alone);
  const reseeded = await filesOf({ algorithms: ['als'], seed: 2 });
  expect(Object.keys(alone)).toEqual(expect.arrayContaining(Object.keys(reseeded)));
  expect(alone).not.toMatchObject(reseeded);
});

it('reaches the same predictions with either solver', async () => {
  const pairs = indexes(60).map((i) => ({ userId: 3 * i + 1, movieId: i + 1 }));
  const predictions: number[][] = [];
  for (const solver of ['native', 'ml-matrix'] as const) {
    // At rank 2, the two gradient steps of the native solver are exact too.
    const { post } = await serve(
      await train(files, { algorithms: ['als'], solver, rank: 2, iterations: 4 }),
    );
    const answer = await post('/predict', { pairs });
    predictions.push(answer.predictions.map(({ rating }: { rating: number }) => rating));
  }
  expectClose(predictions[0], predictions[1], 1e-3);
});

it.each<[string, Data, Partial<TrainOptions>]>([
  ['one rating in all', ratingsOnly([1, 1, 5]), { tune: true }],
  ['an identity matrix at rank 64', identity, { rank: 64, tune: true }],
  ['a huge λ', files, penalties(1e300)],
  ['λ = 0', files, { rank: 64, ...penalties(0) }],
  ['λ = 0 with ml-matrix', identity, { solver: 'ml-matrix', ...penalties(0) }],
  ['equal ratings', grid(() => 3), {}],
  ["users at the scale's ends", grid((user, movie) => [1, 5, 1 + movie, 5 - movie][user]), {}],
])('gives finite scores for %s', async (_, data, options) => {
  const api = await serve(await train(data, { feedback: 'ratings', ...options }));
  const visitor = { ratings: [{ movieId: 1, rating: 5 }] };
  // JSON writes what is not finite as null.
  const unusable = /"(score|predictedRating|contribution|similarity)":null/;
  for (const algorithm of ALGORITHM_NAMES) {
    for (const who of [{ userId: 0 }, { userId: 1 }, visitor]) {
      const answer = await api.post('/recommend', { ...who, algorithm, explain: true, n: 100 });
      expect(JSON.stringify(answer)).not.toMatch(unusable);
    }
  }
  expect(JSON.stringify(await api.get('/movies/1/similar'))).not.toMatch(unusable);
  const pairs = indexes(32).map((i) => ({ userId: i % 4, movieId: i >> 2 }));
  for (const algorithm of PREDICTOR_NAMES) {
    const { predictions } = await api.post('/predict', { pairs, algorithm });
    expect(
      predictions.filter((p: { rating: number }) => !(p.rating >= 1 && p.rating <= 5)),
    ).toEqual([]);
  }
});

it('keeps the latest of re-ratings, and of those the later row', async () => {
  const data = ratingsOnly([1, 1, 2, 200], [1, 2, 1, 100], [1, 1, 5, 100], [1, 2, 4, 100]);
  const { get } = await serve(await train(data));
  expect((await get('/users/1')).history).toMatchObject([
    { movieId: 1, rating: 2 },
    { movieId: 2, rating: 4 },
  ]);
  expect(await get('/movies/1')).toMatchObject({ ratings: 1, avgRating: 2 });
});

describe('the scale', () => {
  it.each<[number[], Partial<TrainOptions>, object, number]>([
    [[0.5, 4], {}, { low: 0.5, high: 5, likeAbove: 4 }, 0],
    [[8, 10], {}, { low: 1, high: 10, likeAbove: 8 }, 1],
    [[3.7, 3.8], { ratingScale: [0, 4], likeAbove: 3.7 }, { low: 0, high: 4, likeAbove: 3.7 }, 1],
  ])('of ratings %j with %j is %j', async (values, options, scale, likes) => {
    const data = {
      ...ratingsOnly(...values.map((rating, user) => [user, 1, rating])),
      'movies.csv': 'movieId,title,genres\n1,One (2000),Drama\n',
    };
    const { manifest } = await open(await train(data, options));
    expect(manifest).toMatchObject({ scale, counts: { likes }, tagVectors: 'tf-idf' });
  });

  it('must hold every rating', async () => {
    await expect(train(ratingsOnly([1, 1, 5]), { ratingScale: [1, 4] })).rejects.toThrow(
      InputError,
    );
  });
});

it('has no audience to search, given ratings alone', async () => {
  const { get, http } = await serve(await train(grid(() => 5)));
  expect((await get('/model')).tagVectors).toBe('none');
  expect(await get('/users/1/similar')).toEqual({ users: [] });
  expectProblem(await http.post('/top-users').send({ movieId: 1 }), 422, 'movieId');
});
