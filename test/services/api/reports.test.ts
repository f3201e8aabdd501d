import { expect, it } from 'vitest';
import type { LogPage } from '../../../models/ratings/log-position.js';
import { expectPlain } from '../../offline/reports/against-plain.js';
import { filesOf, videoShop } from '../../offline/reports/video-shop.js';
import { expectProblem, serve } from '../../support/api.js';
import { indexes } from '../../support/numbers.js';
import { rated } from '../../support/entries.js';
import { ratingsCsv, train } from '../../support/trained.js';

const shop = videoShop(6, true);

it('serves every report that needs no parameter, with the log laid over the files', async () => {
  const { userId, movieId } = shop.ratings[0];
  // All are dated before the files' ratings, and the later entry before the earlier.
  const logged = [
    { userId, movieId, rating: 5, timestamp: 1.6e9 },
    { userId, movieId, rating: 1, timestamp: 1.7e9 },
    { userId: '!new', movieId: '!new', rating: 3, timestamp: 700 },
  ];
  async function* logPages(): AsyncGenerator<LogPage> {
    yield await Promise.resolve({
      batches: [rated(logged)],
      end: { id: 'log', position: 3, stamp: null },
      startedOver: false,
    });
  }
  const api = await serve(
    await train(filesOf(shop), { reports: true, log: { pages: logPages() } }),
  );
  const ratings = [
    ...shop.ratings.filter((row) => row.userId !== userId || row.movieId !== movieId),
    ...logged.slice(1).map((entry) => ({ ...entry, time: entry.timestamp })),
  ];

  const { reports } = await api.get('/reports');
  expect(reports).toHaveLength(13);
  for (const { name, total, columns } of reports) {
    const page = await api.get(`/reports/${name}`);
    expectPlain(page.rows, name, { ...shop, ratings });
    expect([total, page.total]).toEqual([page.rows.length, page.rows.length]);
    for (const row of page.rows) expect(Object.keys(row)).toEqual(columns);
  }
});

it('stores only what the data supports, and pages through a long report', async () => {
  const files = { 'ratings.csv': ratingsCsv(indexes(2345).map((id) => [id % 5, id, 4])) };
  const api = await serve(await train(files, { reports: true }));
  expect((await api.get('/reports')).reports).toMatchObject([
    { name: 'movie-averages', total: 2345 },
  ]);
  for (const [offset, limit] of [
    [0, 0],
    [999, 2],
    [1000, 1000],
    [500, 10_000],
    [2345, 5],
    [9999, 1],
  ]) {
    const { total, rows } = await api.get(
      `/reports/movie-averages?offset=${offset}&limit=${limit}`,
    );
    expect(total).toBe(2345);
    expect(rows.map((row: { movieId: number }) => row.movieId)).toEqual(
      indexes(2345).slice(offset, offset + limit),
    );
  }
  expect((await api.get('/reports/movie-averages')).rows).toHaveLength(100);
  expectProblem(await api.http.get('/reports/movie-averages?limit=10001'), 400, 'limit');
  expectProblem(await api.http.get('/reports/tag-sentiment'), 404, 'name');
});

it('has none after --no-reports', async () => {
  const api = await serve(await train(filesOf(shop), { reports: false }));
  expect(await api.get('/reports')).toEqual({ madeIn: expect.any(String), reports: [] });
  expectProblem(await api.http.get('/reports/movie-averages'), 404, 'name');
});

it('searches and sorts a report across its pages, as a plain filter and sort would', async () => {
  const ratings = indexes(2500).map((movie) => [movie % 7, movie, 1 + ((movie * 7) % 5)]);
  const movies = `movieId,title\n${indexes(2400)
    .map((at) => `${at},${at % 3 ? 'Owl' : 'lark'} ${at % 11}\n`)
    .join('')}`;
  const files = { 'ratings.csv': ratingsCsv(ratings), 'movies.csv': movies };
  const api = await serve(await train(files, { reports: true, algorithms: ['popular'] }));
  const page = (query: string) => api.get(`/reports/movie-averages?${query}`);
  const all: { title: string | null; avgRating: number }[] = (await page('limit=10000')).rows;
  const owls = all
    .filter(({ title }) => title?.startsWith('Owl'))
    .sort((a, b) => b.avgRating - a.avgRating);
  expect(await page('q=OWL&sort=avgRating&order=desc&offset=290&limit=50')).toEqual({
    total: 1600,
    rows: owls.slice(290, 340),
  });
  const titles = (await page('sort=title&limit=10000')).rows.map(
    ({ title }: { title: string }) => title,
  );
  expect([titles.length, titles[0], titles[2399]]).toEqual([all.length, 'lark 0', 'Owl 9']);
  expectProblem(await api.http.get('/reports/movie-averages?sort=nothing'), 400, 'sort');
});
