import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { serve } from '../../support/api.js';
import { jaccard } from '../../support/brute-force.js';
import { files, MOVIE, movies, ratings } from '../../support/cinema.js';
import { expectClose, indexes, mean } from '../../support/numbers.js';
import { ratingsCsv, train } from '../../support/trained.js';

describe('--baseline-scale, on half stars', () => {
  const random = seededRandom(3);
  const rows = indexes(400)
    .filter(() => random() < 0.4)
    .map((cell) => [Math.floor(cell / 20), cell % 20, Math.ceil(10 * random()) / 2]);
  // Means of exactly 1, of less than 1, and of 5, which leave no room on one side.
  rows.push([20, 0, 0.5], [20, 1, 1.5], [21, 2, 0.5], [21, 3, 1], [22, 4, 5]);
  const meanOf = (user: number) => mean(rows.filter(([by]) => by === user).map((row) => row[2]));

  it.each<[number, number]>([
    [1, 5],
    [0.5, 5],
    [2, 4],
  ])('measures the room from %d to %d', async (low, high) => {
    const room = (x: number, m: number) => Math.max(x > m ? high - m : x < m ? m - low : 1, 0);
    const deviation = ([user, , rating]: number[]) => {
      const whole = room(rating, meanOf(user));
      return whole > 0 ? (rating - meanOf(user)) / whole : 0;
    };
    const pairs = indexes(23 * 20).map((i) => ({ userId: Math.floor(i / 20), movieId: i % 20 }));
    const expected = pairs.map(({ userId, movieId }) => {
      const [m, d] = [
        meanOf(userId),
        mean(rows.filter((row) => row[1] === movieId).map(deviation)),
      ];
      return Math.min(Math.max(m + d * room(m + d, m), 0.5), 5);
    });
    const data = { 'ratings.csv': ratingsCsv(rows) };
    const api = await serve(
      await train(data, { algorithms: ['baseline'], baselineScale: [low, high] }),
    );
    const { predictions } = await api.post('/predict', { pairs, algorithm: 'baseline' });
    expectClose(
      predictions.map(({ rating }: { rating: number }) => rating),
      expected,
      1e-9,
    );
    expect(await api.get('/model')).toMatchObject({
      scale: { low: 0.5 },
      settings: { baselineScale: `${low},${high}` },
    });
  });
});

describe('nearHistory', async () => {
  const api = await serve(await train(files));
  const list = async (query: object): Promise<{ movieId: number }[]> =>
    (await api.post('/recommend', query)).items;
  const genresOf = (id: unknown) => movies.find(({ movieId }) => movieId === id)?.genres ?? [];
  const visitor = [
    { movieId: 3, rating: 5 },
    { movieId: MOVIE.unlisted, rating: 4 },
  ];

  it.each([0.2, 0.5, 0.67, 1])(
    'keeps the movies within %d of the history, in order',
    async (minJaccard) => {
      for (const algorithm of ['als', 'baseline']) {
        for (const who of [{ userId: 5 }, { userId: 63 }, { ratings: visitor }]) {
          const history = who.ratings ?? ratings.filter(({ userId }) => userId === who.userId);
          const all = await list({ ...who, algorithm, n: 1000 });
          const expected = all.filter(({ movieId }) =>
            history.some((own) => jaccard(genresOf(own.movieId), genresOf(movieId)) >= minJaccard),
          );
          expect(expected.length).toBeLessThan(all.length);
          const query = { ...who, algorithm, nearHistory: true, minJaccard };
          expect(await list({ ...query, n: 1000 })).toEqual(expected);
          expect(await list({ ...query, n: 3 })).toEqual(expected.slice(0, 3));
        }
      }
    },
  );

  it('lets nothing pass for an empty history', async () => {
    expect(await list({ nearHistory: true })).toEqual([]);
  });
});
