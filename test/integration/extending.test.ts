import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../common/package-path.js';
import { inputLayout } from '../../models/algorithms/best/blend-inputs.js';
import { FEATURES } from '../../models/algorithms/best/features.js';
import type { TrainedRanker } from '../../models/algorithms/best/part.js';
import { ALGORITHM_NAMES } from '../../models/algorithms/index.js';
import { readParts } from '../../models/store/part-files.js';
import { ModelStore } from '../../models/store/model-store.js';
import { apiOf } from '../support/api.js';
import { files, movieIds, ratings } from '../support/cinema.js';
import { scratch } from '../support/scratch.js';
import { open, ratingsCsv, train } from '../support/trained.js';
import { startUsher, usherServe } from '../support/usher.js';
import { visit } from './explorer/browser.js';
import { examplesOf } from './package/examples.js';

// Does what docs/extending.md says, and nothing else, to a copy of the source.

const GUIDE = 'docs/extending.md';
const SOURCE = ['cli', 'library', 'offline', 'services', 'models', 'common', 'kernels'];
/** As the guide's commands give it. The default is another. */
const PRIOR = 10;
const USER = 7;

const copy = scratch();
const main = join(copy, 'dist/cli/main.js');
const places: Record<string, string> = { 'my-data': scratch(files), model: scratch() };
const blocks = [...examplesOf(GUIDE, 'ts'), ...examplesOf(GUIDE, 'sql')].map((block) => {
  const [, path, code] = /^(?:\/\/|--) (\S+)\n([^]*)/.exec(block)!;
  return { path, code, isNew: !existsSync(packagePath(path)) };
});
let url: string;

/** Adds the excerpt's import to a file, and the last item of its list to the end of the real list. */
function withEntry(file: string, excerpt: string) {
  // An entry that is written in place needs no import.
  const [, start, entry, close] =
    /^(export const .*[[{]\n) {2}\/\* the others \*\/\n([^]*)([\]}];)/.exec(excerpt) ?? [];
  if (entry) {
    expect(file).toContain(start);
    const end = file.indexOf(`\n${close}`, file.indexOf(start)) + 1;
    return file.slice(0, end) + entry + file.slice(end);
  }
  const [importLine] = /^import .*\n/.exec(excerpt)!;
  const [, name, item] = /const (\w+)[^=]*= \[[^]*?([.\w]+),?\s*\]/.exec(excerpt)!;
  const list = new RegExp(`(const ${name}\\b[^=]*= \\[[^\\]]*?),?\\s*\\]`);
  expect(file).toMatch(list);
  return importLine + file.replace(list, `$1, ${item}]`);
}

async function node(...args: string[]) {
  await promisify(execFile)(process.execPath, args, { cwd: copy }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

const usher = (args: string[]) => startUsher(args, {}, [], main).ended;

async function succeed(args: string[]) {
  const { code, stdout, stderr } = await usher(args.map((arg) => places[arg] ?? arg));
  expect(code, stderr).toBe(0);
  return stdout;
}

/** The arguments of the guide's example of a command. */
function shown(command: string) {
  const lines = examplesOf(GUIDE, 'sh').flatMap((block) => block.split('\n'));
  const line = lines.find((one) => one.startsWith(`usher ${command} `));
  return line!.split(' ').slice(1);
}

async function ask(path: string, body?: object) {
  const response = await fetch(url + path, body && { method: 'POST', body: JSON.stringify(body) });
  return response.json();
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const ratingsOf = (user: unknown, among = ratings) => among.filter(({ userId }) => userId === user);

/** The guide's algorithm, by brute force. */
function predicted(user: unknown, movie: unknown, known = ratings) {
  const meanOf = (userId: unknown) => {
    const own = ratingsOf(userId, known);
    return sum(own.map(({ rating }) => rating)) / own.length;
  };
  const above = known
    .filter(({ movieId }) => movieId === movie)
    .map(({ userId, rating }) => rating - meanOf(userId));
  return Math.min(Math.max(meanOf(user) + sum(above) / (above.length + PRIOR), 1), 5);
}

beforeAll(async () => {
  for (const name of [...SOURCE, 'package.json', 'tsconfig.json']) {
    cpSync(packagePath(name), join(copy, name), { recursive: true });
  }
  for (const name of ['node_modules', 'build']) symlinkSync(packagePath(name), join(copy, name));
  for (const { path, code, isNew } of blocks) {
    const file = join(copy, path);
    writeFileSync(file, isNew ? code : withEntry(readFileSync(file, 'utf8'), code));
  }
  await node('node_modules/typescript/bin/tsc');
  await node('node_modules/typescript/bin/tsc', '--project', 'services/explorer/page');
  await node('dist/services/explorer/build.js');
  await succeed(shown('train'));
  ({ url } = await usherServe(['--model', places.model], {}, [], main));
});

describe("the guide's algorithm", () => {
  it('is one new file and one entry', () => {
    expect(blocks.filter(({ path }) => /^models\/algorithms\/\w+\.ts/.test(path))).toMatchObject([
      { path: 'models/algorithms/damped.ts', isNew: true },
      { path: 'models/algorithms/index.ts', isNew: false },
    ]);
    expect(blocks.filter(({ code }) => /damped/i.test(code))).toHaveLength(2);
  });

  it('has a flag that is checked', async () => {
    expect(await succeed(['train', '--help'])).toMatch(/--damped-prior <n> +neutral ratings/);
    const unused = ['--data', scratch(), '--out', scratch()];
    const { code, stderr } = await usher(['train', ...unused, '--damped-prior', '0']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('--damped-prior')]);
  });

  it('is stored with its setting, after the other algorithms', async () => {
    const manifest = await ask('/model');
    expect(manifest).toMatchObject({ parts: { damped: 1 }, settings: { dampedPrior: PRIOR } });
    expect(manifest.files['damped.biases.f64'].bytes).toBe(8 * movieIds.length);
    expect(manifest.algorithms).toMatchObject(
      [...ALGORITHM_NAMES, 'damped'].map((name) => ({ name })),
    );
  });

  it('is served', async () => {
    const rated = ratingsOf(USER).map(({ movieId }) => movieId);
    const expected = movieIds
      .filter((movieId) => !rated.includes(movieId))
      .map((movieId) => ({ movieId, score: predicted(USER, movieId) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, 10)
      .map(({ movieId, score }) => ({ movieId, predictedRating: expect.closeTo(score, 5) }));
    expect(await ask('/recommend', { userId: USER, algorithm: 'damped', n: 10 })).toMatchObject({
      algorithm: 'damped',
      items: expected,
    });
  });

  it('is evaluated', async () => {
    expect(JSON.parse(await succeed(shown('evaluate')))).toMatchObject({
      chosen: { dampedPrior: PRIOR },
      algorithms: [{ algorithm: 'damped', ndcg: expect.any(Number) }, { algorithm: 'popular' }],
    });

    const [test, known] = [true, false].map((held) =>
      ratings.filter((_, at) => (at % 10 === 0) === held),
    );
    const [testFile, trainFile] = [test, known].map((side) => {
      const rows = side.map(({ userId, movieId, rating }) => [userId, movieId, rating]);
      return join(scratch({ 'ratings.csv': ratingsCsv(rows) }), 'ratings.csv');
    });
    const flags = ['--algorithms', 'damped', '--damped-prior', String(PRIOR), '--format', 'json'];
    const output = await succeed(['evaluate', '--train', trainFile, '--test', testFile, ...flags]);
    const errors = test.map((one) => one.rating - predicted(one.userId, one.movieId, known));
    const rmse = Math.sqrt(sum(errors.map((error) => error ** 2)) / errors.length);
    expect(JSON.parse(output).algorithms[0].rmse).toBeCloseTo(rmse, 5);
  });

  it('is in the OpenAPI document', async () => {
    const { requestBody } = (await ask('/openapi.json')).paths['/recommend'].post;
    const { properties } = requestBody.content['application/json'].schema;
    expect(properties.algorithm.enum).toEqual([...ALGORITHM_NAMES, 'damped']);
  });

  it("is on a user's page in the explorer", async () => {
    const { page, links } = await visit(`${url}/#/users/${USER}`);
    await page.getByText('Rated above the usual by many').waitFor();
    const { items } = await ask('/recommend', {
      userId: USER,
      algorithm: 'damped',
      minRatings: 10,
    });
    expect(items).toHaveLength(10);
    expect(await links('damped')).toEqual(
      items.map(({ movieId, title }: { movieId: number; title: string | null }) =>
        title ? `Picture ${movieId}` : `Film ${movieId}`,
      ),
    );
  });
});

describe("the guide's field", () => {
  it('is one entry in one file', () => {
    expect(blocks.filter(({ code }) => code.includes('awards'))).toMatchObject([
      { path: 'models/catalogue/movie-fields.ts', isNew: false },
    ]);
  });

  it('goes from a file and from a request to answers, the export and the next model', async () => {
    const original = scratch({
      'ratings.csv': files['ratings.csv'],
      'movies.csv': 'movieId,title,Awards won\n1,One,3\n2,Two,\n3,Three,5\n',
    });
    const [data, store, out] = [scratch(), scratch(), scratch()];
    const log = ['--ratings-log', join(scratch(), 'log.db')];
    const training = ['train', '--data', data, '--out', store, '--algorithms', 'popular'];
    await succeed(['convert', '--data', original, '--out', data]);
    await succeed(training);
    const awardsAt = (address: string) =>
      Promise.all(
        [1, 2, 3].map(async (id) => (await (await fetch(`${address}/movies/${id}`)).json()).awards),
      );
    const served = await usherServe(['--model', store, ...log], {}, [], main);
    expect(await awardsAt(served.url)).toEqual([3, null, 5]);

    const post = (...movies: object[]) =>
      fetch(`${served.url}/movies`, { method: 'POST', body: JSON.stringify({ movies }) });
    expect(await (await post({ movieId: 2, awards: 1001 })).json()).toMatchObject({
      status: 400,
      field: expect.stringContaining('awards'),
    });
    await post({ movieId: 1, title: 'Renamed' }, { movieId: 2, awards: 11 });
    expect(await awardsAt(served.url)).toEqual([3, 11, 5]);
    await succeed(['log', 'export', ...log, '--out', out]);
    expect(readFileSync(join(out, 'movies.csv'), 'utf8')).toMatch(/,awards\r?\n[^]*^2,.*,11\r?$/m);

    await succeed([...training, ...log]);
    const next = await usherServe(['--model', store, ...log], {}, [], main);
    expect(await awardsAt(next.url)).toEqual([3, 11, 5]);
  });

  it('is null in an existing model, and is in the OpenAPI document', async () => {
    const served = await usherServe(['--model', await train(files)], {}, [], main);
    expect(await (await fetch(`${served.url}/movies/1`)).json()).toMatchObject({ awards: null });
    expect(JSON.stringify(await ask('/openapi.json'))).toContain('How many awards it has won');
  });
});

describe("the guide's feature", () => {
  const NAME = 'latest genres';

  it('is one entry in one file', () => {
    expect(blocks.filter(({ path }) => path.includes('/best/'))).toMatchObject([
      { path: 'models/algorithms/best/features.ts', code: expect.stringContaining(NAME) },
    ]);
  });

  it('is stored by name, with weights that were learnt from it', async () => {
    const store = new ModelStore(places.model);
    const { files: checks } = await ask('/model');
    const parts = await readParts(store.folderOf(await store.currentVersion()), checks);
    const { features, blend } = parts.ranker as TrainedRanker;
    const usual = FEATURES.filter(({ needsDescriptions }) => !needsDescriptions);
    expect(features.map(({ name }) => name)).toEqual([...usual.map(({ name }) => name), NAME]);
    const column = inputLayout(parts.ranker as TrainedRanker, features).columnOf(NAME);
    // An input that never varies has no weight, as the padding after it shows.
    const linear = blend.weights.subarray(-blend.width);
    expect(Math.abs(linear[column])).toBeGreaterThan(0);
    expect(Math.abs(linear[column + 1])).toBe(0);
    expect((await ask('/recommend', { userId: USER })).items).toHaveLength(10);
  });

  it('leaves the lists of an existing model as they were', async () => {
    const earlier = await train(files);
    const served = await usherServe(['--model', earlier], {}, [], main);
    const body = { userId: USER };
    const response = await fetch(`${served.url}/recommend`, {
      method: 'POST',
      body: JSON.stringify(body),
    });
    const { items } = await (await apiOf(await open(earlier))).post('/recommend', body);
    expect((await response.json()).items).toEqual(items);
  });
});

it("runs and stores the guide's report", async () => {
  const busiest = [...new Set(ratings.map(({ userId }) => Number(userId)))]
    .map((userId) => ({ userId, ratings: ratingsOf(userId).length }))
    .sort((a, b) => b.ratings - a.ratings || a.userId - b.userId);
  expect(JSON.parse(await succeed(shown('report')))).toEqual(busiest.slice(0, 3));
  expect(await ask('/reports/busiest-users')).toEqual({ total: 10, rows: busiest.slice(0, 10) });
});

it("answers, checks and describes the guide's route", async () => {
  const own = ratingsOf(USER);
  expect(await ask(`/users/${USER}/count`)).toEqual({ ratings: own.length });
  expect(await ask(`/users/${USER}/count?atLeast=4`)).toEqual({
    ratings: own.filter(({ rating }) => rating >= 4).length,
  });
  expect(await ask(`/users/${USER}/count?atLeast=x`)).toMatchObject({
    status: 400,
    field: 'atLeast',
  });
  expect(await ask('/users/nobody/count')).toMatchObject({ status: 404 });
  const { paths } = await ask('/openapi.json');
  expect(paths['/users/{id}/count'].get.operationId).toBe('countRatings');
});
