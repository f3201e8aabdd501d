import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { openModel } from '../../../library/index.js';
import { expectProblem } from '../../support/api.js';
import { moviesOf, replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { GHOSTS, shelf, shelfFiles, THIEVES, UNSEEN } from '../../support/shelf.js';
import { train, trainOnce } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

// By words alone. test/integration/text-model.test.ts has the meanings.
const newStore = () => trainOnce(shelfFiles, { textModel: 'none' });
const api = await replicaOf(await newStore(), join(scratch(), 'ratings.db'));
afterAll(() => api.close());

const found = async (q: string, more = {}) => moviesOf(await api.post('/search', { q, ...more }));
const sorted = (ids: unknown[]) => ids.toSorted((a, b) => Number(a) - Number(b));

describe('POST /search', () => {
  it.each([
    ['grey lodger', 1],
    ['gery lodger', 1],
    ['grey lodger 2', 2],
    ['The Grey Lodger, Part Two', 2],
    ['nightowl', 6],
    ['bolt9', 10],
    ['vault and key', 5],
    ['seance at 9', 4],
    ['far bea', 9],
    ['provng dough', 11],
    ['marked bills 1991', 8],
  ])('puts the title meant by %j first, as GET /movies does', async (q, movieId) => {
    expect((await found(q))[0]).toBe(movieId);
    expect(moviesOf(await api.get(`/movies?q=${encodeURIComponent(q)}`))[0]).toBe(movieId);
  });

  it.each([
    ['garet salgate', [5, 7, 8]],
    ['garet slagate', [5, 7, 8]],
    ['Quenby', [3, 4]],
    ['heists', [5, 7]],
    ['something scary', GHOSTS],
    ['千と千尋', []],
    ['😀 .*', []],
  ])('finds just the films of %j', async (q, expected) => {
    expect(sorted(await found(q))).toEqual(expected);
  });

  it('goes by the years that a query names', async () => {
    expect((await found('an 80s heist'))[0]).toBe(7);
    expect((await found('a heist from the 2000s'))[0]).toBe(5);
  });

  it('filters, pages, and still finds what the user has seen', async () => {
    const all = await found('ghost');
    expect(await found('ghost', { n: 2, offset: 1 })).toEqual(all.slice(1, 3));
    expect(await found('ghost', { minYear: 2000 })).toEqual(all.filter((id) => Number(id) > 2));
    await api.send(['seer', 1, 'watch']);
    expect(sorted(await found('ghost', { userId: 'seer' }))).toEqual(sorted(all));
  });

  it("gives a near tie to the user's taste", async () => {
    await api.put(
      { movieId: 'a', title: 'Twin Pines', genres: ['Horror'], cast: ['Odile Marwick'] },
      { movieId: 'b', title: 'Twin Pines', genres: ['Crime'], cast: ['Garet Salgate'] },
    );
    await api.send(
      ['hiding', 1, 'like'],
      ['hiding', 2, 'like'],
      ['running', 5, 'like'],
      ['running', 7, 'like'],
    );
    expect(await found('twin pines', { userId: 'hiding' })).toEqual(['a', 'b']);
    expect(await found('twin pines', { userId: 'running' })).toEqual(['b', 'a']);
    for (const id of 'ab') await api.remove(`/movies/${id}`);
  });

  it('follows each change of the catalogue', async () => {
    await api.put({
      movieId: 'new',
      title: 'Wet Sand',
      description: 'A walrus escapes.',
      cast: ['Ilsen Kelmoor'],
    });
    for (const q of ['walrus', 'kelmoor', 'wet snad']) expect(await found(q)).toEqual(['new']);
    await api.put({
      movieId: 'new',
      title: 'Dry Land',
      description: 'An otter escapes.',
      cast: [],
    });
    for (const q of ['walrus', 'kelmoor', 'wet snad']) expect(await found(q)).toEqual([]);
    expect(await found('otters')).toEqual(['new']);
    await api.put({ movieId: 'new', available: false });
    expect(await found('otters')).toEqual([]);
  });

  it.each(['', ' \n', 'a'.repeat(2001)])('refuses bad query %#', async (q) => {
    expectProblem(await api.http.post('/search').send({ q }), 400, 'q');
  });

  it('answers alike in the library and on the command line', async () => {
    const store = await newStore();
    const ids = moviesOf(await (await openModel(store)).search({ q: 'garet salgate' }));
    const { stdout } = await usher([
      'search',
      '--model',
      store,
      '--format=json',
      'garet',
      'salgate',
    ]);
    expect(moviesOf({ items: JSON.parse(stdout) })).toEqual(ids);
    expect(sorted(ids)).toEqual([5, 7, 8]);
    expect(await usher(['search', '--model', store, ' '])).toMatchObject({ code: 2 });
  });
});

describe('a film that nobody has seen', () => {
  it('has similar films by its words and people', async () => {
    const { items } = await api.get(`/movies/${UNSEEN}/similar?n=2`);
    expect(sorted(moviesOf({ items }))).toEqual([1, 2]);
  });

  it.each([
    ['with events', shelfFiles],
    ['with none', { 'movies.jsonl': shelfFiles['movies.jsonl'] }],
  ])('reaches those who like its people, in a model %s', async (_, files) => {
    const model = await openModel(await train(files, { textModel: 'none' }), {
      ratingsLog: join(scratch(), 'log.db'),
    });
    // They differ in nothing that a model without descriptions would read.
    const movies = [GHOSTS[0], THIEVES[0]].map((id) => ({
      ...shelf[id - 1],
      movieId: `like ${id}`,
      title: null,
      genres: [],
    }));
    await model.putMovies({ movies });
    for (const liked of [GHOSTS[0], THIEVES[0]]) {
      const { items } = await model.recommend({
        ratings: [{ movieId: liked, rating: 5 }],
        movieIds: movies.map(({ movieId }) => movieId),
        explain: true,
      });
      expect(items[0].movieId).toBe(`like ${liked}`);
      expect(items[0].because?.people).toContainEqual({
        name: shelf[liked - 1].directors[0],
        role: 'director',
        movieIds: [liked],
      });
    }
    await model.close();
  });
});

it.each([
  ['/recommend', { movieIds: [9] }],
  ['/search', { q: 'far beacon' }],
])('adds the fields to the items of %s only when asked', async (path, body) => {
  expect((await api.post(path, body)).items[0]).not.toHaveProperty('description');
  expect((await api.post(path, { ...body, details: true })).items[0]).toMatchObject(shelf[8]);
});

it.each(['/movies?q=bolt&', '/movies/9/similar?'])('adds them to %s too', async (path) => {
  expect((await api.get(`${path}details=true`)).items[0]).toMatchObject(shelf[9]);
});
