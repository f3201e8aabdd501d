import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OWNER } from '../../../common/owner.js';
import { compactLog, createApp, openModel } from '../../../library/index.js';
import { publicLocation } from '../../../services/ratings/open-log.js';
import { SOON } from '../../support/client.js';
import { backUp } from '../../support/log-backup.js';
import { scratch } from '../../support/scratch.js';
import { now, smallData, smallService } from '../../support/small-service.js';
import { open } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

const trainedUsers = async (store: string) => (await open(store)).ratings.trained.userIds;

async function afterErasing() {
  const small = await smallService();
  const api = await small.serve();
  await api.send(['ann', 1, 'rate', 5]);
  const restore = await backUp(small.log);
  await api.remove('/users/7');
  await api.close();
  return { ...small, restore };
}

describe('a store that has been served with a log', () => {
  it('finds it for every command and call that is given none, even once both have moved', async () => {
    const { home, store, train, serve } = await afterErasing();
    const api = await serve(undefined);
    expect([await api.status('/users/7'), await api.status('/users/ann')]).toEqual([404, 200]);
    expect((await api.http.delete('/users/8')).status).toBe(403);
    const moved = scratch();
    cpSync(home, moved, { recursive: true });
    await train();
    const trained = await trainedUsers(store);
    expect([trained.includes(7), trained.includes('ann')]).toEqual([false, true]);

    await api.close();
    rmSync(home, { recursive: true });
    const listed = await usher(['recommend', '--model', join(moved, 'model'), '--user=7']);
    expect(listed).toMatchObject({ code: 0, stderr: expect.stringContaining('is unknown') });
    const model = await openModel(join(moved, 'model'));
    expect((await model.recommend({ userId: 7 })).fallback).toBe('popular');
    await expect(model.eraseUser(8)).rejects.toThrow('read-only');
    await model.close();
  });

  it('is refused with a mistyped log, another log or a lost one, by its own name', async () => {
    const { home, store, log, tryTraining } = await afterErasing();
    const other = await smallService();
    await other.serve();
    const refused = {
      code: 2,
      stderr: expect.stringContaining(`belongs with the ratings log ${log}.`),
    };
    const expectRefused = async (ratingsLog?: string) => {
      const flags = ratingsLog ? ['--ratings-log', ratingsLog] : [];
      expect(await tryTraining(...flags)).toMatchObject(refused);
      for (const command of [
        ['recommend', '--user=7'],
        ['serve', '--port=0'],
        ['serve', '--port=0', '--wait-for-model'],
      ])
        expect(await usher([...command, '--model', store, ...flags])).toMatchObject(refused);
      await expect(openModel(store, { ratingsLog })).rejects.toThrow(log);
      await expect(createApp({ model: store, ratingsLog, apiKey: 'k' })).rejects.toThrow(log);
    };
    await expectRefused(join(home, 'rating.db'));
    await expectRefused(other.log);
    rmSync(log);
    await expectRefused();
    expect(readdirSync(home)).toEqual(['model']);
  });

  it('keeps its erasures without the log, after a rollback, and for a new log', async () => {
    const { home, store, log, train, serve } = await afterErasing();
    rmSync(log);
    expect(await (await serve(false)).status('/users/7')).toBe(404);
    await train('--no-ratings-log');
    await train();
    expect(await trainedUsers(store)).not.toContain(7);
    const [first] = readdirSync(join(store, 'versions'));
    expect((await usher(['models', 'rollback', '--model', store, '--to', first])).code).toBe(0);
    const next = join(home, 'next.db');
    for (const ratingsLog of [undefined, next])
      expect(await (await serve(ratingsLog)).status('/users/7')).toBe(404);
    expect((await usher(['log', 'export', '--ratings-log', next])).stdout).toMatch(
      /^{"type":"erased".*\n$/,
    );
  });

  it.each(['service', 'training'])(
    'gives erasures back to a restored log, at the next %s',
    async (next) => {
      const { data, log, restore, train, serve } = await afterErasing();
      await restore();
      if (next === 'training') await train();
      for (const api of await Promise.all([serve(), serve()]))
        expect(await api.status('/users/7')).toBe(404);
      expect(
        (await usher(['log', 'export', '--ratings-log', log])).stdout.match(/erased/g),
      ).toHaveLength(1);
      const evaluated = await usher([
        'evaluate',
        '--data',
        data,
        '--ratings-log',
        log,
        '--algorithms=popular',
        '--format=json',
      ]);
      expect(JSON.parse(evaluated.stdout).users).toBe(29);
    },
  );

  it('counts nothing twice when the log is restored behind the model', async () => {
    const { log, train, serve } = await smallService();
    const api = await serve();
    const shown = [1, 2, 3].map((ago) => ({
      userId: 1,
      movieId: 41,
      type: 'shown',
      timestamp: now() - ago,
    }));
    await api.post('/events', { events: [...shown, { userId: 2, movieId: 41, type: 'watch' }] });
    const restore = await backUp(log);
    await api.send(['ann', 1, 'like']);
    await train();
    await restore();
    const { items } = await (await serve()).post('/recommend', { userId: 1, movieIds: [41] });
    // One viewer, halved once for the third showing.
    expect(items).toMatchObject([{ score: 0.5 }]);
  });

  it('makes a service that was started without a log take it up', async () => {
    const { serve } = await smallService();
    const reader = await serve(undefined);
    await (await serve()).remove('/users/7');
    await expect.poll(() => reader.status('/users/7'), SOON).toBe(404);
  });
});

it.each([
  [
    'postgres://ann:se%40cret@one:1,two:2/db?sslmode=require',
    'postgres://ann@one:1,two:2/db?sslmode=require',
  ],
  ['postgresql://ann:a@b:c@host/db', 'postgresql://ann@host/db'],
  [
    'postgres://host:5432/db?user=ann&pass%77ord=x&sslpassword=y',
    'postgres://host:5432/db?user=ann',
  ],
])('remembers %s without its password', (url, remembered) => {
  expect(publicLocation(url)).toBe(remembered);
});

describe('a log of one data set', () => {
  it('is refused with another by every command, until it is unbound', async () => {
    const { log, tryTraining } = await afterErasing();
    const other = await smallService(smallData({ seed: 2, top: 10 }).files());
    const refused = { code: 2, stderr: expect.stringContaining('belongs to another data set') };
    const withLog = ['--ratings-log', log];
    expect(await other.tryTraining(...withLog)).toMatchObject(refused);
    expect(await tryTraining('--data', other.data, '--no-guard')).toMatchObject(refused);
    for (const command of [
      ['serve', '--port=0', '--model', other.store],
      ['recommend', '--user=7', '--model', other.store],
      ['report', 'movie-averages', '--data', other.data],
      ['evaluate', '--data', other.data],
    ])
      expect(await usher([...command, ...withLog]), command[0]).toMatchObject(refused);
    await expect(openModel(other.store, { ratingsLog: log })).rejects.toThrow('another data set');
    await compactLog(log);
    expect(await other.tryTraining(...withLog)).toMatchObject(refused);
    expect((await usher(['log', 'unbind', ...withLog])).code).toBe(0);
    await other.train(...withLog);
  });

  it('follows its data as that grows, and leaves a cut-off file to the guard', async () => {
    const { rows, files } = smallData();
    const { log, train, tryTraining } = await smallService(
      files(rows.filter((_, at) => at % 3 === 0)),
    );
    await train('--ratings-log', log);
    await train('--data', files());
    const cut = ['--data', files(rows.slice(0, 50))];
    expect(await tryTraining(...cut)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('--no-guard'),
    });
    await train(...cut, '--no-guard');
  });
});

describe('the guard, which is on by default', () => {
  it('takes no erasure or deletion for a loss', async () => {
    const { store, train, serve } = await smallService();
    const api = await serve();
    for (let id = 1; id <= 10; id++)
      for (const noun of ['users', 'movies']) await api.remove(`/${noun}/${id}`);
    await train();
    expect(await trainedUsers(store)).toHaveLength(20);
  });

  it('holds back values that are read in another way, which --warm keeps', async () => {
    const { store, train, tryTraining } = await smallService();
    await train('--feedback=counts', '--columns=user=1,movie=2', '--no-guard');
    await train('--warm');
    expect((await open(store)).manifest).toMatchObject({
      counts: { ratings: 0 },
      flags: { feedback: 'counts', columns: { user: '1', movie: '2' } },
    });
    expect(await tryTraining()).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('other stars'),
    });
  });
});

it('trains only an empty store with --if-empty', async () => {
  const { store, train } = await smallService();
  await train('--if-empty');
  expect(readdirSync(join(store, 'versions'))).toHaveLength(1);
  rmSync(store, { recursive: true });
  await train('--if-empty');
  expect(readdirSync(join(store, 'versions'))).toHaveLength(1);
});

it('removes what killed trainings have left, and nothing of those that run', async () => {
  const { store, train } = await smallService();
  const dead = OWNER.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`);
  const [running, elsewhere, silent] = [`${OWNER}a`, 'of-00000000-1-a', 'of-00000000-2-a'];
  for (const name of [`${dead}a`, running, elsewhere, silent])
    mkdirSync(join(store, 'staging', name));
  utimesSync(join(store, 'staging', silent), now() - 700, now() - 700);
  mkdirSync(join(tmpdir(), `usher-data-${dead}a`));
  await train();
  expect(readdirSync(join(store, 'staging')).sort()).toEqual([running, elsewhere].sort());
  expect(readdirSync(tmpdir()).filter((name) => name.includes(dead))).toEqual([]);
});
