import { describe, expect, it } from 'vitest';
import { serve } from '../../support/api.js';

// Each was written by the release that introduced its format, from model-format-1/data. Never write one again.
const first = await serve('test/fixtures/model-format-1/store');
const second = await serve('test/fixtures/model-format-2/store');
const moviesOf = ({ items }: { items: { movieId: unknown }[] }) =>
  items.map((item) => item.movieId);
const usersOf = ({ users }: { users: { userId: unknown }[] }) => users.map((user) => user.userId);

describe.each([
  { format: 1, api: first, manifest: {} },
  {
    format: 2,
    api: second,
    manifest: { parts: { ranker: 2, trend: 1 }, settings: { blendWeights: 'fixed' } },
  },
])('a store of format $format', ({ format, api, manifest }) => {
  it('has its manifest, catalogue and ratings', async () => {
    expect(await api.get('/model')).toMatchObject({
      format,
      ...manifest,
      counts: { users: 3, movies: 5, ratings: 8 },
    });
    expect(await api.get('/movies/10')).toMatchObject({
      title: 'Harbour Lights (1991)',
      genres: ['Drama', 'Romance'],
      avgRating: 4.75,
      imdbId: '0000010',
      topTags: [
        { tag: 'sea', relevance: 1 },
        { tag: 'slow', relevance: 0.5 },
      ],
    });
    expect((await api.get('/users/007')).history).toMatchObject([
      { movieId: 'short', title: null, rating: 4.5, timestamp: 1100000008 },
      { movieId: 30, rating: 5 },
      { movieId: 20, rating: 2 },
    ]);
  });

  it('scores a user as it does a visitor with the same ratings', async () => {
    const ratings = [
      { movieId: 10, rating: 4.5, timestamp: 1000000004 },
      { movieId: 30, rating: 2, timestamp: 1000000005 },
    ];
    for (const algorithm of ['best', 'als', 'baseline', 'content']) {
      const stored = await api.post('/recommend', { userId: 2, algorithm });
      const folded = await api.post('/recommend', { ratings, algorithm });
      expect(stored.fallback).toBeUndefined();
      expect(moviesOf(stored)).toEqual(moviesOf(folded));
      expect(stored.items[0].score).toBeCloseTo(folded.items[0].score, 3);
    }
    expect(moviesOf(await api.post('/recommend', { userId: 2, n: 1 }))).toEqual([20]);
  });

  it('has its tables, graphs, buckets and reports', async () => {
    expect(usersOf(await api.post('/top-users', { movieId: 10 }))).toEqual([2, 1, '007']);
    expect(usersOf(await api.post('/top-users', { movieId: 20, excludeRated: true }))).toEqual([2]);
    expect(usersOf(await api.post('/reverse-nn', { movieId: 30, nearest: 1 }))).toEqual(['007']);
    expect(usersOf(await api.get('/users/1/similar'))).toEqual([2, '007']);
    expect(moviesOf(await api.get('/movies/10/similar'))).toEqual([20, 40, 30]);
    const { results } = await api.post('/lookup', { queries: [['drama', 'romance']] });
    expect(moviesOf(results[0])).toEqual([10, 40, 20]);
    expect((await api.get('/reports/movies-rated-per-year')).rows).toEqual([
      { year: 2001, movies: 3, ratings: 5 },
      { year: 2004, movies: 3, ratings: 3 },
    ]);
  });
});

it('finds the trend, and the sources of the ranker, in a store of format 2', async () => {
  const trending = await second.post('/recommend', { algorithm: 'trending' });
  expect(moviesOf(trending)).toEqual([30, 20, 10, 'short', 40]);
  expect(await second.post('/recommend', {})).toMatchObject({
    fallback: 'popular',
    items: trending.items,
  });
  const { items } = await second.post('/recommend', { userId: 2, explain: true });
  expect(moviesOf({ items }).sort()).toEqual([20, 40, 'short']);
  expect(items[0].because.movies).toContainEqual(expect.objectContaining({ movieId: 10 }));
  expect(moviesOf(await second.get('/movies/10/similar?by=best')).sort()).toEqual([20, 30, 40]);
});
