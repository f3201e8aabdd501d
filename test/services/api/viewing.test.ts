import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { compactLog, createApp, openModel } from '../../../library/index.js';
import { personOf } from '../../../models/queries/person.js';
import { pullStrengths } from '../../../models/ratings/rating-scale.js';
import supertest from 'supertest';
import { expectProblem } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { moviesOf, replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { DAY, now } from '../../support/small-service.js';
import { open, train } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

const newLog = () => join(scratch(), 'ratings.db');
const store = await train(files);
const api = await replicaOf(store, newLog());
afterAll(() => api.close());

const episodesOf = (seriesId: string, count = 3) =>
  indexes(count).map((at) => ({
    movieId: `${seriesId}-${at + 1}`,
    seriesId,
    season: 1,
    episode: at + 1,
  }));
const addSeries = (movieId: string, more = {}) =>
  api.put(...episodesOf(movieId).reverse(), {
    movieId,
    title: movieId,
    genres: ['Horror'],
    ...more,
  });
const resumed = async (userId: string, query = '') => {
  const { items } = await api.get(`/users/${userId}/continue${query}`);
  return moviesOf({ items }).map((id, at) => [id, items[at].progress]);
};

describe('continue watching', () => {
  it('follows a series from episode to episode, within one second too', async () => {
    await addSeries('ferry');
    await api.send(['ann', 5, 'watch', 0.4], ['ann', 'ferry-1', 'watch', 0.3]);
    expect((await api.get('/users/ann/continue')).items).toMatchObject([
      {
        movieId: 'ferry-1',
        progress: 0.3,
        season: 1,
        episode: 1,
        series: { movieId: 'ferry', title: 'ferry' },
      },
      { movieId: 5, progress: 0.4 },
    ]);
    await api.send(['ann', 'ferry-1', 'watch', 0.95], ['ann', 5, 'watch', 1.02]);
    expect(await resumed('ann')).toEqual([['ferry-2', 0]]);
    await api.send(['ann', 'ferry', 'dismiss']);
    expect(await resumed('ann')).toEqual([]);
    await api.send(['ann', 'ferry-2', 'watch'], ['ann', 5, 'watch', 0.2]);
    expect(await resumed('ann')).toEqual([
      [5, 0.2],
      ['ferry-3', 0],
    ]);
    await api.send(['ann', 'ferry-3', 'watch'], ['ann', 5, 'dismiss']);
    await api.put({ movieId: 'special', seriesId: 'ferry', season: 0, episode: 1 });
    expect(await resumed('ann')).toEqual([]);
    await api.put({ movieId: 'ferry-4', seriesId: 'ferry', season: 2, episode: 1 });
    expect(await resumed('ann')).toEqual([['ferry-4', 0]]);
    expect(moviesOf(await api.get('/movies/ferry/episodes'))).toEqual([
      'special',
      ...[1, 2, 3, 4].map((at) => `ferry-${at}`),
    ]);
  });

  it('drops a title after 90 days, until its series has a new episode', async () => {
    await addSeries('mill');
    await api.send(['bob', 'mill-1', 'watch'], ['bob', 6, 'watch', 0.5]);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 91_000 * DAY });
    onTestFinished(() => void vi.useRealTimers());
    expect(await resumed('bob')).toEqual([]);
    await api.put({ movieId: 'mill-2', availability: [{ from: now() - 5 }] });
    expect(await resumed('bob')).toEqual([['mill-2', 0]]);
  });

  it("is in a user's page, and empty for a stranger", async () => {
    await addSeries('barn');
    await api.send(['cy', 'barn-1', 'watch', 0.6], ['cy', 7, 'watch', 0.25]);
    expect((await api.get('/users/cy')).events).toEqual(
      expect.arrayContaining(
        [
          ['barn-1', 0.6],
          [7, 0.25],
        ].map(([movieId, progress]) =>
          expect.objectContaining({ movieId, type: 'watch', progress }),
        ),
      ),
    );
    expect(await resumed('nobody')).toEqual([]);
  });
});

it('pulls by how much was watched, and counts a series as one title with one viewer', async () => {
  const model = await open(store);
  model.apply(
    [...episodesOf('s', 8), { movieId: 's' }].map((movie) => ({ type: 'putMovie', movie })),
  );
  const pullAfter = (userId: string, reports: [string | number, number, number?][]) => {
    model.apply(
      reports.map(([movieId, value, daysAgo = 0]) => ({
        type: 'watch',
        userId,
        movieId,
        value,
        timestamp: now() - daysAgo * DAY,
      })),
    );
    const { values, kinds } = personOf(model, { userId }, now()).history;
    return [...pullStrengths(values, model.ratings.scale, kinds)];
  };
  const pulls = [0.05, 0.2, 0.6, 0.9].map((share) => pullAfter(`at ${share}`, [[1, share]])[0]);
  expect(pulls).toEqual([0.25, expect.closeTo(0.34), expect.closeTo(0.72), 1]);
  expect(
    pullAfter('left', [
      [1, 0.4, 31],
      [2, 0.6, 31],
    ]),
  ).toEqual([pulls[2]]);
  expect(
    pullAfter('again', [
      [1, 0.2],
      [1, 1, 5],
    ]),
  ).toEqual([1]);
  const watching = (count: number) =>
    pullAfter(
      `of ${count}`,
      indexes(count).map((at) => [`s-${at + 1}`, 1]),
    );
  expect([1, 2, 8].map(watching)).toEqual([[1], [1.5], [2.5]]);
  const series = model.requireMovie('s');
  expect(
    [series, model.requireMovie('s-1')].map((movie) => model.ratings.viewersOf(movie)),
  ).toEqual([3, 0]);
  model.apply([{ type: 'watch', userId: 'film', movieId: 'film', timestamp: now() }]);
  expect(model.trend!.scores[series]).toBeCloseTo(
    3 * model.trend!.scores[model.requireMovie('film')],
  );
});

it('keeps one entry for a sitting, once the log is compacted', async () => {
  const ratingsLog = newLog();
  const model = await openModel(await train(files), { ratingsLog });
  const sitting = (movieId: number, last: number) =>
    indexes(100).map((at) => ({
      userId: 'u',
      movieId,
      type: 'watch' as const,
      value: (last * (at + 1)) / 100,
      timestamp: now() - 500 + at,
    }));
  await model.addEvents({
    events: [...sitting(1, 1), ...sitting(2, 0.5).reverse(), ...sitting(2, 0.5)],
  });
  expect(await compactLog(ratingsLog)).toEqual({ before: 300, after: 2 });
  expect(await model.continueWatching('u')).toMatchObject({
    items: [{ movieId: 2, progress: 0.5 }],
  });
  await model.close();
});

describe('a series', () => {
  it('covers its episodes when it is hidden or deleted', async () => {
    await addSeries('dock', { minAge: 12 });
    await api.put({ movieId: 'dock-3', minAge: 16 });
    await api.send(['di', 'dock-1', 'watch']);
    expect((await api.get('/movies/dock/episodes?maxAge=12&details=true')).items).toMatchObject([
      { minAge: 12 },
      { minAge: 12 },
    ]);
    await api.put({ movieId: 'dock', available: false });
    expect([await resumed('di'), (await api.get('/movies/dock-2')).available]).toEqual([[], false]);
    const remove = () => api.http.delete('/movies/dock').set('Idempotency-Key', 'dock').expect(204);
    await remove();
    expect([await api.status('/movies/dock-2'), await api.status('/users/di')]).toEqual([404, 404]);
    await addSeries('dock');
    await remove();
    expect(await api.status('/movies/dock-2')).toBe(200);
  });

  it("stands for its episodes in a visitor's session, an export and an audience", async () => {
    await addSeries('pier', { tags: ['mood 2'] });
    const events = [{ movieId: 'pier-1', type: 'watch' }];
    expect(await api.list({ events, n: 1000 })).not.toContain('pier');
    expect((await api.post('/home', { events })).rows[0]).toMatchObject({
      kind: 'continue',
      items: [{ movieId: 'pier-2' }],
    });
    const file = btoa(
      'Title,Date\npier: Season 1: Fog: Part 1 (Episode 2),2024-01-02\npier: Season 9: Rain,2024-01-03\n',
    );
    expect(moviesOf({ items: (await api.post('/history', { file })).events })).toEqual([
      'pier-2',
      'pier',
    ]);
    expect(await api.post('/top-users', { movieId: 'pier-1' })).toEqual(
      await api.post('/top-users', { movieId: 'pier' }),
    );
  });
});

describe('limits', () => {
  it('are returned, replaced and erased', async () => {
    const put = async (limits: object) =>
      (await api.http.put('/users/kid/limits').send(limits).expect(200)).body;
    expect(await put({ maxAge: 7, region: 'de' })).toEqual({ maxAge: 7, region: 'DE' });
    await put({ labels: ['kids'] });
    expect((await api.get('/users/kid')).limits).toEqual({ labels: ['kids'] });
    expectProblem(
      await api.http.put('/users/kid/limits').send({ region: 'Germany' }),
      400,
      'region',
    );
    await api.remove('/users/kid');
    expect(await api.status('/users/kid')).toBe(404);
  });

  it('leave a full list in the order of taste, on the command line too', async () => {
    const [own, ratingsLog] = [await train(files), newLog()];
    const model = await openModel(own, { ratingsLog });
    await model.putMovies({ movies: indexes(16).map((at) => ({ movieId: 70 + at, minAge: 0 })) });
    await model.putLimits(5, { maxAge: 7 });
    const { items, fallback } = await model.recommend({ userId: 5, maxAge: 18, includeSeen: true });
    expect([items.length, fallback, Number(items[0].movieId) % 4]).toEqual([10, undefined, 1]);
    const { stdout } = await usher([
      'recommend',
      '--model',
      own,
      '--user=5',
      '--format=json',
      '--n=100',
    ]);
    expect(moviesOf({ items: JSON.parse(stdout) })).toEqual(
      moviesOf({ items: [...(await model.recommend({ userId: 5, n: 100 })).items] }),
    );
    expect(JSON.parse(stdout).length).toBeLessThanOrEqual(16);
    await model.close();
  });

  it('open and close a window on time', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const from = now() + 60;
    await api.put({ movieId: 9, availability: [{ from, until: from + 60 }] });
    const offered = [];
    for (const second of [-1, 0, 59, 60]) {
      vi.setSystemTime(1000 * (from + second));
      offered.push((await api.list({ movieIds: [9] })).length);
    }
    expect(offered).toEqual([0, 1, 1, 0]);
  });

  it('filter by people, languages and any of some labels', async () => {
    await api.put(
      { movieId: 11, cast: ['Zoë Belford'], labels: ['x'] },
      { movieId: 12, directors: ['Zoe Belford'], languages: ['en', 'SV'], labels: ['y'] },
    );
    expect((await api.list({ people: ['zoe belford', 'nobody'] })).sort()).toEqual([11, 12]);
    expect(await api.list({ languages: ['sv'] })).toEqual([12]);
    expect(moviesOf(await api.get('/movies?q=picture&anyLabels=x&anyLabels=y')).sort()).toEqual([
      11, 12,
    ]);
  });

  it('show hidden titles only to a key that can write', async () => {
    const app = await createApp({
      model: await train(files),
      ratingsLog: newLog(),
      apiKey: 'write',
      readKey: 'read',
      logLevel: 'silent',
    });
    const server = app.listen(0, '127.0.0.1');
    onTestFinished(() => (server.close().closeAllConnections(), app.close()));
    await new Promise((resolve) => server.once('listening', resolve));
    const post = (key: string, path: string, body: object) =>
      supertest(server).post(path).auth(key, { type: 'bearer' }).send(body);
    await post('write', '/movies', {
      movies: [{ movieId: 1, title: 'Vaulted', available: false }],
    }).expect(200);
    const query = { q: 'vaulted', genres: ['Horror'] };
    expect(moviesOf((await post('write', '/search', query)).body)).toEqual([]);
    expect(
      moviesOf((await post('write', '/search', { ...query, includeUnavailable: true })).body),
    ).toEqual([1]);
    expectProblem(
      await post('read', '/search', { ...query, includeUnavailable: true }),
      403,
      'includeUnavailable',
    );
    await supertest(server)
      .put('/users/1/limits')
      .auth('read', { type: 'bearer' })
      .send({})
      .expect(403);
  });
});
