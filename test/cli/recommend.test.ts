import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { openModel } from '../../library/index.js';
import { expectProblem, serve } from '../support/api.js';
import { scratch } from '../support/scratch.js';
import { indexes } from '../support/numbers.js';
import { train } from '../support/trained.js';
import { usher } from '../support/usher.js';

const input = (name: string) => resolve('test/fixtures/inputs', name);
const store = await train(input('catalogue-for-exports'));
const model = await openModel(store);
const run = (...flags: string[]) => usher(['recommend', '--model', store, '--n', '2', ...flags]);
const history = (text: string) => model.readHistory(Buffer.from(text));

async function rowsFor(userId: number | string | null, query: object) {
  const { items } = await model.recommend({ ...query, n: 2 });
  return items.map(({ movieId, title, score }, place) => ({
    userId,
    rank: place + 1,
    movieId,
    title,
    score,
  }));
}

it('writes the lists of a file of users, and of everyone', async () => {
  const users = join(scratch({ 'u.csv': 'Our people\nname;User ID\nA;2\nB;nobody\n' }), 'u.csv');
  const some = await run('--users', users, '--format', 'json');
  expect(JSON.parse(some.stdout)).toEqual([
    ...(await rowsFor(2, { userId: 2 })),
    ...(await rowsFor('nobody', {})),
  ]);
  expect(some.stderr).toContain('"nobody" is unknown');
  const out = join(scratch(), 'all.csv');
  expect((await run('--all', '--out', out)).code).toBe(0);
  const lines = readFileSync(out, 'utf8').trim().split('\n');
  expect([lines[0], lines.length]).toEqual(['userId,rank,movieId,title,score', 61]);
});

it('writes the same rows on several threads', async () => {
  const ids = indexes(2300).map((at) => 2300 - at);
  const users = join(scratch({ 'u.txt': ids.join('\n') }), 'u.txt');
  const [alone, shared] = await Promise.all(
    ['1', '2'].map((threads) => run('--users', users, '--format', 'csv', '--threads', threads)),
  );
  expect(alone.stdout.split('\n')).toHaveLength(2 + 2 * ids.length);
  expect(shared).toEqual(alone);
});

it('keeps text ids apart, and in the order of the file, for users and movies alike', async () => {
  const movies = ['m', '007', '7', 'b', 'z', 'a'];
  const users = ['z', '7', 'c', '007', 'm'];
  const ratings = users.flatMap((user, at) =>
    [at, at + 1].map((movie) => `${user},${movies[movie]},${4 + (movie % 2)}`),
  );
  const folder = scratch({ 'ratings.csv': ['userId,movieId,rating', ...ratings].join('\n') });
  const textStore = await train(folder);
  const file = join(scratch({ 'u.txt': users.join('\n') }), 'u.txt');
  const flags = ['--model', textStore, '--users', file, '--format', 'json'];
  const rows = JSON.parse((await usher(['recommend', ...flags])).stdout);
  const textModel = await openModel(textStore);
  const expected = [];
  for (const userId of users.map((user) => (user === '7' ? 7 : user))) {
    const { items } = await textModel.recommend({ userId });
    expected.push(...items.map(({ movieId, title }) => ({ userId, movieId, title })));
  }
  expect(expected).toHaveLength(20);
  expect(rows).toMatchObject(expected);
});

it("writes the list of one person's export, and names what it could not match", async () => {
  const file = input('title-date-history/ViewingHistory.csv');
  const { stdout, stderr } = await run('--history', file, '--format', 'json');
  const { events } = await model.readHistory(readFileSync(file));
  expect(events.at(-1)).toMatchObject({ type: 'watch', timestamp: Date.UTC(2024, 3, 21) / 1000 });
  expect(JSON.parse(stdout)).toEqual(await rowsFor(null, { events }));
  expect(stderr).toContain('line 3: Night Ferry: Season 1: The Crossing');
});

it('needs to be told for whom', async () => {
  expect(await run()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--user, --history'),
  });
});

it.each(['letterboxd-export', 'imdb-export'])(
  'matches all of %s, on the scale of the model',
  async (name) => {
    const { events, unmatched } = await model.readHistory(
      readFileSync(input(`${name}/ratings.csv`)),
    );
    expect([events.length, unmatched]).toEqual([24, []]);
    expect(events[0]).toEqual({
      movieId: 1,
      type: 'rate',
      value: 4.5,
      timestamp: Date.UTC(2020, 8, 14) / 1000,
    });
  },
);

it.each([
  [
    'movie_id,imdb_id,tmdb_id,rating,average_rating,title\n77,9000002,,3.5,4.1,Other Name (1982)\n',
    { movieId: 2, value: 3.5 },
  ],
  [
    'My films\n\nNAME;YEAR;RATING;DATE\namber harbour;1981;3,5;14.09.2020\n;;;\n',
    { movieId: 1, value: 3.5, timestamp: 1600041600 },
  ],
  [
    'Profile Name,Start Time,Duration,Title\nA,2020-09-14 00:00:10,00:01:00,Brass Harbour\n',
    { movieId: 2, type: 'click', timestamp: 1600041610 },
  ],
])('reads the export %j', async (text, event) => {
  expect((await history(text)).events).toMatchObject([event]);
});

it.each([0, -1])('reads an export of %i and 1 as thumbs', async (down) => {
  const { events } = await history(`Title,Rating\nAmber Harbour,1\nBrass Harbour,${down}\n`);
  expect(events).toMatchObject([{ type: 'like' }, { type: 'dislike' }]);
});

it('counts an episode for its series, but not for a film of that title', async () => {
  const movies = 'movieId,title,genres\n1,Tide,Drama|TV Series\n2,Ferry,Drama|TV Movie\n';
  const ratings = 'userId,movieId,rating\n1,1,4\n2,2,5\n';
  const own = await openModel(await train({ 'movies.csv': movies, 'ratings.csv': ratings }));
  const file = Buffer.from('Title\nTide: Season 2: Ebb\nFerry: Season 1: Fog\n');
  expect(await own.readHistory(file)).toMatchObject({
    events: [{ movieId: 1 }],
    unmatched: [{ line: 3 }],
  });
});

it.each([
  [
    'Title,Date\nAmber Harbour,03/04/2020\n',
    'line 2: the date "03/04/2020" does not tell day from month',
  ],
  ['Title,Rating\nAmber Harbour,good\n', 'line 2: the rating "good"'],
  ['User,Title\na,Amber Harbour\nb,Amber Harbour\n', 'the rows of 2 people'],
  ['1,2,3\n', 'no header with a column for the title'],
])('refuses the export %j', async (text, message) => {
  const response = await (await serve(store)).http.post('/history').send({ file: btoa(text) });
  expectProblem(response, 400, 'file');
  expect(response.body.detail).toContain(message);
});

it('inspects a data set, and shows what it found even where training would stop', async () => {
  const found = JSON.parse(
    (await usher(['inspect', '--data', input('kaggle-movies-dataset'), '--format', 'json'])).stdout,
  );
  expect(found).toMatchObject({
    counts: { users: 30, movies: 24, ratings: 300 },
    scale: { low: 1, high: 5 },
    span: { from: expect.stringMatching(/^2020/) },
  });
  expect(found.files).toContainEqual(
    expect.objectContaining({ name: 'ratings_small.csv', role: null }),
  );
  expect(await usher(['inspect', '--data', input('one-stray-rating')])).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/userId +user +1, 2, 3/),
    stderr: expect.stringContaining('line 302'),
  });
});
