import { hash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { openModel, train as trainAsLibrary } from '../../../library/index.js';
import { best } from '../../../models/algorithms/best/best.js';
import { recommend } from '../../../models/queries/recommend.js';
import { loadModel, type LoadOptions } from '../../../models/store/load-model.js';
import { readManifest, writeManifest } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { files } from '../../support/cinema.js';
import { clientOf, SOON } from '../../support/client.js';
import { indexes } from '../../support/numbers.js';
import { firstRelease, latestRelease, releases } from '../../support/releases.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';
import { usher, usherServe } from '../../support/usher.js';

const FITTING = /has best from an earlier release/g;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** The first users' lists, with what was said while the model was loaded. */
async function load(store: string, options: LoadOptions = {}) {
  const said: string[] = [];
  const model = await loadModel(new ModelStore(store), {
    warn: (text) => said.push(text),
    ...options,
  });
  onTestFinished(() => model.close());
  const lists = [];
  for (const userId of [undefined, ...indexes(10).map((at) => model.ratings.users.idAt(at))]) {
    const { algorithm, items } = await recommend(model, {
      userId,
      n: 10,
      offset: 0,
      minJaccard: 0,
    });
    lists.push({ algorithm, items });
  }
  return { lists, said, manifest: model.manifest };
}

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

it('gives the lists of a new training, with its flags, even without a trend or an order', async () => {
  const store = await train(files, { seed: 5, withoutSources: ['ridge'] });
  const trained = await load(store);
  const folder = new ModelStore(store).folderOf(trained.manifest.version);
  const manifest = await readManifest(folder);
  const kept = Object.entries(manifest.files).filter(
    ([name]) => !/^(trend|ratings\.ranks)\./.test(name),
  );
  const parts = { ...manifest.parts, ranker: 1 };
  await writeManifest(folder, { ...manifest, parts, files: Object.fromEntries(kept) });

  const refitted = await load(store);
  expect(refitted.lists).toEqual(trained.lists);
  expect([trained.said, refitted.said]).toEqual([[], [expect.stringMatching(FITTING)]]);
  expect(refitted.manifest).toMatchObject({
    parts: trained.manifest.parts,
    settings: { ...trained.manifest.settings, refitted: 'best' },
  });
});

describe.each(releases)('the store of $name', (release) => {
  it('answers with the ranker, which has learnt the tastes in it', async () => {
    const model = await openModel(release.store, { ratingsLog: false });
    // In the made-up data, user u favours the movies u, u + 4 and so on: under a quarter of the unseen.
    let favoured = 0;
    for (const userId of indexes(36).map((at) => at + 1)) {
      const { algorithm, fallback, items } = await model.recommend({ userId, n: 1 });
      expect([algorithm, fallback]).toEqual(['best', undefined]);
      favoured += Number(Number(items[0].movieId) % 4 === userId % 4);
    }
    expect(favoured).toBeGreaterThan(36 / 4);
    expect((await model.recommend({ userId: 1, algorithm: 'trending' })).fallback).toBeUndefined();
  });

  it('is gone on from with --warm, and its ranker is what the guard compares with', async () => {
    const [out, data, said] = [release.copy('store'), release.copy('data'), [] as string[]];
    const event = release.name === firstRelease.name ? '' : 'rate,';
    for (const at of indexes(30))
      appendFileSync(join(data, 'ratings.csv'), `${at + 1},38,${event}4,1250000000\n`);
    const { settings, quality } = await trainAsLibrary({
      ...{ data, out, warm: true, ratingsLog: false, reports: false },
      onWarning: (text) => said.push(text),
    });
    expect([settings.warmFrom, settings.refitted]).toEqual([expect.any(String), undefined]);
    expect(quality).toHaveProperty('guardNdcgBefore');
    expect(said.join().match(FITTING)).toHaveLength(1);
  });
});

it('is fitted once for all workers, replicas and later commands, and after a rollback, with the store untouched', async () => {
  const [store, variables] = [firstRelease.copy('store'), { USHER_CACHE: scratch() }];
  const digests = () => filesIn(store).map((path) => [path, hash('sha256', readFileSync(path))]);
  const before = digests();
  const services = await Promise.all(
    ['2', '1'].map((count) =>
      usherServe(['--model', store, '--workers', count, '--no-ratings-log'], variables),
    ),
  );
  const [pool, single] = services.map(({ url }) => clientOf(url, { keepAlive: false }));
  const { algorithm, items } = await pool.post('/recommend', { userId: 1 });
  expect([algorithm, items]).toEqual([
    'best',
    (await single.post('/recommend', { userId: 1 })).items,
  ]);
  const command = await usher(
    ['recommend', '--model', store, '--user', '1', '--no-ratings-log'],
    variables,
  );
  expect([command.code, command.stderr.match(FITTING)]).toEqual([0, null]);
  expect(command.stdout).toContain(items[0].title);
  expect(digests()).toEqual(before);

  const other = (await new ModelStore(store).versions())[1];
  await usher(['models', 'rollback', '--model', store, '--to', other]);
  await expect.poll(single.version, SOON).toBe(other);
  expect((await single.post('/recommend', { userId: 1 })).algorithm).toBe('best');
  const ended = await Promise.all(services.map(({ stop }) => stop()));
  expect(ended.flatMap(({ stderr }) => stderr.match(FITTING) ?? [])).toHaveLength(2);
});

it('is fitted again if the cached fit is damaged or outdated, and served if there can be no cache', async () => {
  const cache = scratch({ file: '' });
  vi.stubEnv('USHER_CACHE', cache);
  const { lists } = await load(latestRelease.store);
  const expectFitted = async (...more: string[]) =>
    expect(await load(latestRelease.store)).toMatchObject({
      lists,
      said: [FITTING, ...more].map((text) => expect.stringMatching(text)),
    });

  truncateSync(
    filesIn(cache).find((path) => path.endsWith('ranker.msgpack'))!,
    5,
  );
  await expectFitted();
  vi.spyOn(best, 'isOutdated').mockReturnValueOnce(true);
  await expectFitted();
  vi.stubEnv('USHER_CACHE', join(cache, 'file'));
  await expectFitted('Set USHER_CACHE');
});

it('ends the fit when it is told to stop, and keeps nothing of it', async () => {
  const [cache, stopping] = [scratch(), new AbortController()];
  vi.stubEnv('USHER_CACHE', cache);
  const warn = () => setImmediate(() => stopping.abort());
  await expect(load(latestRelease.store, { warn, signal: stopping.signal })).rejects.toThrow(
    'aborted',
  );
  expect(filesIn(cache)).toEqual([]);
});
