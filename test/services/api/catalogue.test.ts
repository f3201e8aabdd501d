import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { exportLog, openModel } from '../../../library/index.js';
import { expectProblem } from '../../support/api.js';
import { asTags, files, vectors } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { moviesOf, replicaOf, usersOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';

const newLog = () => join(scratch(), 'ratings.db');
const store = await train(files);
const api = await replicaOf(store, newLog());
afterAll(() => api.close());

describe('a film that was just added', () => {
  it('is searchable, has an audience and similar films, and reaches those whom it fits', async () => {
    await api.put({
      movieId: 'twin',
      title: 'Brand New (2001)',
      genres: ['Horror'],
      tags: asTags(vectors.get(21)!),
      labels: ['region:DE'],
    });
    expect(moviesOf(await api.get('/movies?q=new bra'))).toEqual(['twin']);
    expect(usersOf(await api.post('/top-users', { movieId: 'twin' }))).toEqual(
      usersOf(await api.post('/top-users', { movieId: 21 })),
    );
    expect(moviesOf(await api.get('/movies/twin/similar?by=tags'))[0]).toBe(21);
    expect(moviesOf(await api.get('/movies/21/similar?by=tags'))[0]).toBe('twin');
    expect(moviesOf(await api.get('/movies/twin/similar?n=5')).map((id) => Number(id) % 4)).toEqual(
      [1, 1, 1, 1, 1],
    );
    expect(
      await api.list({ userId: 2, labels: ['region:DE'], genres: ['horror'], minYear: 2001 }),
    ).toEqual(['twin']);
    const placeFor = async (userId: number) =>
      (await api.list({ userId, n: 1000 })).indexOf('twin');
    expect(await placeFor(5)).toBeLessThan(25);
    expect(await placeFor(4)).toBeGreaterThan(50);
    const { items } = await api.post('/recommend', {
      userId: 5,
      movieIds: ['twin'],
      explain: true,
    });
    expect(items[0].because.movies[0].genres).toContain('Horror');
    const after = await api.list({ events: [{ movieId: 'twin', type: 'watch' }] });
    expect(after.filter((id) => Number(id) % 4 === 1).length).toBeGreaterThan(6);
  });

  it('moves up with a boost and down with a demotion, as any other does', async () => {
    await api.put({ movieId: 'kin', genres: ['Horror'], tags: asTags(vectors.get(25)!) });
    for (const userId of [4, 5]) {
      const placeWith = async (factor: number) =>
        (await api.list({ userId, n: 1000, boost: [{ movieIds: ['kin'], factor }] })).indexOf(
          'kin',
        );
      const plain = await placeWith(1);
      expect(await placeWith(0.5)).toBeGreaterThanOrEqual(plain);
      expect(await placeWith(1.01)).toBeLessThanOrEqual(plain);
      expect(await placeWith(1.01)).toBeGreaterThan(plain - 3);
      expect(await placeWith(100)).toBeLessThan(plain);
    }
  });

  it('reaches people like its first viewers, even with no content', async () => {
    await api.put({ movieId: 'bare' });
    await api.send(...indexes(20).map((at) => [10 + 4 * at, 'bare', 'watch'] as const));
    const placeFor = async (userId: number) =>
      (await api.list({ userId, n: 1000 })).indexOf('bare');
    expect(await placeFor(6)).toBeLessThan(15);
    expect(await placeFor(5)).toBeGreaterThan(50);
  });
});

it('changes only the fields that are given', async () => {
  await api.put(
    { movieId: 1, labels: ['x'] },
    { movieId: '1', genres: [' Noir', 'noir', '(no genres listed)'] },
  );
  expect(await api.get('/movies/1')).toMatchObject({
    title: 'Picture 1 (1981)',
    year: 1981,
    genres: ['Noir'],
    labels: ['x'],
    imdbId: '0000123',
  });
});

it('returns the details of a movie as they were given', async () => {
  const details = {
    description: '<b>Bold</b>\nand "quoted"',
    cast: ['Ulla Quenby', 'Rusk Belford, Jr.'],
    directors: ['Tavi Normere'],
    languages: ['sv'],
    runtime: 93,
    minAge: 0,
    imageUrl: 'https://images.example/a.jpg?b=1',
    metadata: JSON.parse('{"__proto__": {"a": [1, null]}, "b": ""}'),
  };
  await api.put({ movieId: 'full', ...details }, { movieId: 'full', title: 'Full' });
  const { text } = await api.http.get('/movies/full');
  expect(JSON.parse(text)).toMatchObject(details);
  expect(text).toContain(JSON.stringify(details.metadata));
});

it('adds and removes labels, and leaves the others', async () => {
  await api.put({ movieId: 3, labels: ['a', 'b'] });
  await Promise.all([
    api.put({ movieId: 3, addLabels: ['c'] }),
    api.put({ movieId: 3, removeLabels: ['a'] }),
  ]);
  expect((await api.get('/movies/3')).labels).toEqual(['b', 'c']);
  const movies = [{ movieId: 3, addLabels: indexes(299).map(String) }];
  expectProblem(await api.http.post('/movies').send({ movies }), 409, 'movies[0].addLabels');
});

it('stores a batch only if its ids are new, or exist, as it says', async () => {
  const put = (only: string, ids: unknown[], key = ids.join() + only) =>
    api.http
      .post('/movies')
      .set('Idempotency-Key', key)
      .send({ only, movies: ids.map((movieId) => ({ movieId })) });
  expectProblem(await put('new', ['fresh', 4]), 409, 'movies[1].movieId');
  expectProblem(await put('existing', [4, 'fresh']), 409, 'movies[1].movieId');
  const rivals = await Promise.all(['x', 'y'].map((key) => put('new', ['fresh'], key)));
  expect(rivals.map(({ status }) => status).sort()).toEqual([200, 409]);
  await put('new', ['fresh'], rivals[0].ok ? 'x' : 'y').expect(200);
  await put('existing', ['fresh', 4]).expect(200);
});

it('matches by ids and titles, and never guesses between two', async () => {
  await api.put(
    { movieId: 'old', title: 'Fly, The (1958)' },
    { movieId: 'remake', title: 'Fly, The (La Mouche) (1986)' },
  );
  const movies = [
    { imdbId: 'tt0000123' },
    { tmdbId: 456 },
    { title: 'the fly' },
    { title: 'The Fly', year: 1958 },
    { title: 'La mouche' },
    { title: 'Fly (1999)' },
  ];
  const { matches } = await api.post('/movies/match', { movies });
  expect(matches.map((movie: { movieId: unknown } | null) => movie?.movieId)).toEqual([
    1,
    1,
    undefined,
    'old',
    'remake',
    undefined,
  ]);
});

it('forgets a pair as if it had never been', async () => {
  const state = async () => [
    await api.list({ userId: 9 }),
    await api.get('/users/9'),
    await api.get('/movies/95'),
  ];
  const before = await state();
  await api.send([9, 95, 'rate', 5], [9, 95, 'dismiss']);
  expect(await state()).not.toEqual(before);
  await api.remove('/users/9/movies/95');
  expect(await state()).toEqual(before);
});

it("counts the take-up of a list on any replica, once, and never by a client's text", async () => {
  const { recommendationId } = await api.post('/recommend', { userId: 1, algorithm: 'als' });
  const other = await replicaOf(await train(files), newLog());
  onTestFinished(() => other.close());
  const events = [recommendationId, recommendationId, 'x"}.1', undefined].map((id) => ({
    userId: 1,
    movieId: 2,
    type: 'click',
    recommendationId: id,
  }));
  for (let tries = 0; tries < 2; tries++)
    await other.http.post('/events').set('Idempotency-Key', 'k').send({ events }).expect(200);
  expect(
    (await other.http.get('/metrics')).text.match(/^usher_recommendation_events_total.*/gm),
  ).toEqual([
    'usher_recommendation_events_total{algorithm="als",placement="recommend",type="click"} 1',
    'usher_recommendation_events_total{algorithm="unknown",placement="unknown",type="click"} 1',
  ]);
});

const good = { userId: 'whole', movieId: 'whole', type: 'like' };
it.each([
  ['/events', { events: [good, { ...good, type: 'play' }] }, 'events[1].type'],
  ['/events', { events: [good, { ...good, type: 'rate' }] }, 'events[1].value'],
  ['/events', { events: [good, { ...good, type: 'rate', value: 6 }] }, 'events[1].value'],
  ['/events', { events: [good, { ...good, type: 'watch', value: 50 }] }, 'events[1].value'],
  ['/events', { events: [good, { ...good, value: 1 }] }, 'events[1].value'],
  ['/events', { events: indexes(20_001).map(() => good) }, 'events'],
  [
    '/movies',
    { movies: [{ movieId: 'whole' }, { movieId: 2, title: 'x'.repeat(1001) }] },
    'movies[1].title',
  ],
  [
    '/movies',
    { movies: [{ movieId: 'whole' }, { movieId: 2, tags: { slow: 2 } }] },
    'movies[1].tags',
  ],
  [
    '/movies',
    { movies: [{ movieId: 'whole' }, { movieId: 2, labels: ['\ud800'] }] },
    'movies[1].labels[0]',
  ],
  ...Object.entries({
    description: 'x'.repeat(10_001),
    imageUrl: 'javascript:alert(1)',
    metadata: { a: 'é'.repeat(2048) },
    minAge: 'PG',
  }).map(([name, value]): [string, object, string] => [
    '/movies',
    { movies: [{ movieId: 'whole', [name]: value }] },
    `movies[0].${name}`,
  ]),
  ['/movies/match', { movies: [{ year: 1999 }] }, 'movies[0]'],
])('stores nothing of bad batch %# to %s, and names the entry', async (path, body, field) => {
  const response = await api.http.post(path).send(body);
  expectProblem(response, 400);
  expect(response.body.field.slice(0, field.length)).toBe(field);
  expect(await api.status('/movies/whole')).toBe(404);
});

it('does the same through the library, and exports text as text', async () => {
  const ratingsLog = newLog();
  const model = await openModel(await train(files), { ratingsLog });
  onTestFinished(() => model.close());
  await model.putMovies({ movies: [{ movieId: 'new', title: '=SUM(1,"2")', genres: ['War'] }] });
  const rate = (userId: string, value: number) => ({
    userId,
    movieId: 'new',
    type: 'rate' as const,
    value,
    timestamp: 9,
  });
  await model.addEvents({ events: [rate('ann', 2), rate('ann', 4), rate('bob', 5)] });
  await model.eraseUser('bob');
  expect((await model.recommend({ algorithm: 'popular', movieIds: ['new'] })).items).toMatchObject([
    { score: 1 },
  ]);
  await expect((await openModel(store)).deleteMovie(1)).rejects.toThrow('read-only');

  const out = scratch();
  expect(await exportLog(ratingsLog, out)).toBe(4);
  const rows = (name: string) => parse(readFileSync(join(out, name), 'utf8')).slice(1);
  expect(rows('movies.csv').map((cells: string[]) => cells.filter(Boolean))).toEqual([
    ['new', `'=SUM(1,"2")`, 'War'],
  ]);
  expect([rows('ratings.csv'), rows('events.csv').length]).toEqual([[['ann', 'new', '4', '9']], 2]);
  await expect(exportLog(ratingsLog, scratch(files))).rejects.toThrow('not from an export');
});
