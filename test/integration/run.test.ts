import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startPostgres } from '../../bench/support/postgres.js';
import { startS3 } from '../../bench/support/s3-server.js';
import { createApp } from '../../library/index.js';
import { ModelStore } from '../../models/store/model-store.js';
import type { Training } from '../../models/store/training-records.js';
import { clientOf } from '../support/client.js';
import {
  catalogue,
  catalogueCsv,
  CLUB_MEMBER,
  CLUB_PICKS,
  clubEvents,
  filesWith,
  genresOf,
} from '../support/launch.js';
import { indexes } from '../support/numbers.js';
import { moviesOf } from '../support/replica.js';
import { scratch } from '../support/scratch.js';
import { smallData } from '../support/small-service.js';
import { startUsher, usherRun, usherServe } from '../support/usher.js';

const POLL = { timeout: 120_000, interval: 100 };
const PERSON = 'person-to-erase';
const FAN = { events: [3, 13].map((movieId) => ({ movieId, type: 'like' })), n: 6 };

function operatorOf(url: string, headers: Record<string, string> = {}) {
  const client = clientOf(url, { keepAlive: false, headers });
  const trainings = async (): Promise<Training[]> => (await client.get('/trainings')).trainings;
  return {
    ...client,
    trainings,
    erase: async (id: string) =>
      expect((await fetch(`${url}/users/${id}`, { method: 'DELETE', headers })).status).toBe(204),
    async train(body = {}): Promise<number> {
      const { status, text } = await client.send('/trainings', body);
      expect(status, text).toBe(202);
      return JSON.parse(text).id;
    },
    /** Waits until the latest training is like this, and any model of it is served. */
    async latest(expected: Partial<Training>) {
      await expect.poll(async () => (await trainings())[0], POLL).toMatchObject(expected);
      const [latest] = await trainings();
      if (latest.version) await expect.poll(client.version, POLL).toBe(latest.version);
      return latest;
    },
  };
}

const isRunning = (pid: number) => {
  try {
    return !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
};

describe('usher run', () => {
  it('goes from an empty folder to learnt lists through kills, and leaves no trace of an erased person', async () => {
    const [home, TMPDIR] = [join(scratch(), 'home'), scratch()];
    const start = async () => {
      const service = await usherRun(['--home', home, '--erase-within=2s'], { TMPDIR });
      /** The process of a training, once it has read the data. */
      const trainerOf = async (id: number) => {
        await service.printed('stderr', new RegExp(`"id":${id},"stage":"reading files"`));
        return Number(
          (await service.printed('stderr', new RegExp(`"id":${id},"trainer":(\\d+)`)))[1],
        );
      };
      return { ...service, ...operatorOf(service.url), trainerOf };
    };
    let service = await start();
    expect(await service.post('/recommend', {})).toMatchObject({ items: [] });
    await service.post('/movies', { movies: catalogue });
    expect(new Set(genresOf(moviesOf(await service.post('/recommend', FAN))))).toEqual(
      new Set(['Horror']),
    );
    await service.latest({ id: 2, reason: 'catalogue', state: 'published' });

    const own = clubEvents([0]).map((event) => ({ ...event, userId: PERSON }));
    await service.post('/events', { events: own });
    for (const part of indexes(10))
      await service.post('/events', {
        events: clubEvents(indexes(60).map((user) => 60 * part + user)),
      });
    const trainer = await service.trainerOf(3);
    process.kill(trainer, 'SIGSTOP');
    expect(
      new Set(readdirSync(`/proc/${trainer}/task`).map((id) => getPriority(Number(id)))),
    ).toEqual(new Set([19]));
    await expect.poll(() => service.metric('usher_training_running'), POLL).toBe(1);
    process.kill(trainer, 'SIGKILL');
    await service.latest({
      id: 3,
      reason: 'events',
      state: 'failed',
      error: expect.stringContaining('memory'),
    });
    await expect.poll(() => service.metric('usher_training_failures'), POLL).toBe(1);
    expect(await service.status('/recommend', FAN)).toBe(200);

    const orphan = await service.trainerOf(4);
    await service.stop('SIGKILL');
    await expect.poll(() => isRunning(orphan), POLL).toBe(false);
    service = await start();
    await service.latest({ id: 5, reason: 'retry', state: 'published' });
    expect((await service.trainings())[1]).toMatchObject({
      state: 'failed',
      error: 'Its service ended.',
    });
    expect(moviesOf(await service.post('/recommend', CLUB_MEMBER)).sort()).toEqual(CLUB_PICKS);

    expect((await service.get(`/users/${PERSON}/export`)).log).toMatchObject(own);
    expect(filesWith(PERSON, join(home, 'model'))).not.toEqual([]);
    await service.erase(PERSON);
    await service.latest({ id: 6, reason: 'erasure', state: 'published' });
    await expect
      .poll(() => [home, TMPDIR].flatMap((folder) => filesWith(PERSON, folder)), POLL)
      .toEqual([]);
    expect(readdirSync(join(home, 'model/staging'))).toEqual([]);
    expect((await service.get('/model')).settings.warmFrom).toBeDefined();

    await setTimeout(8000);
    expect(await service.trainings()).toHaveLength(6);
    expect(await service.metric('usher_training_up_to_date')).toBe(1);
    expect(await service.stop()).toMatchObject({ code: 0 });
  });

  it('trains on files first, follows them under the guard, and remembers them', async () => {
    const { rows, files } = smallData();
    const [home, data] = [scratch(), files()];
    const flags = ['--home', home, '--algorithms=popular', '--no-reports'];
    const first = await usherRun([...flags, '--data', data]);
    expect((await clientOf(first.url).get('/model')).counts.ratings).toBe(rows.length);
    await first.stop();

    const service = operatorOf(
      (await usherRun(['--home', home, '--train-every=5s', '--workers=2'])).url,
    );
    await service.post('/events', { events: [{ userId: 1, movieId: 45, type: 'rate', value: 4 }] });
    await service.latest({ id: 2, reason: 'schedule', state: 'published' });
    const ratings = () =>
      expect.poll(async () => (await service.get('/model')).counts.ratings, POLL);
    await ratings().toBe(rows.length + 1);

    writeFileSync(
      join(data, 'ratings.csv'),
      readFileSync(join(files(rows.slice(0, 100)), 'ratings.csv')),
    );
    await service.latest({
      reason: 'files',
      state: 'held',
      error: expect.stringContaining('fell from'),
    });
    const id = await service.train({ guard: false });
    await service.latest({ id, reason: 'request', state: 'published' });
    await ratings().toBe(101);
  });

  it('stops with the cause if its first files are bad, or tells it while it waits', async () => {
    const data = scratch({ 'ratings.csv': 'userId,movieId,rating\n1,1,4\n1,2,much\n' });
    expect(await startUsher(['run', '--port=0', '--data', data]).ended).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^error: .*line 3/m),
    });
    const service = operatorOf((await usherRun(['--data', data, '--wait-for-model'])).url);
    await service.latest({ state: 'failed', error: expect.stringContaining('line 3') });
    expect(await service.status('/readyz')).toBe(503);
    writeFileSync(join(data, 'ratings.csv'), 'userId,movieId,rating\n1,1,4\n');
    await service.latest({ state: 'published' });
  });

  it('lets one of several replicas train at a time, on S3 and PostgreSQL', async () => {
    const [postgres, s3] = await Promise.all([startPostgres(), startS3()]);
    onTestFinished(postgres.remove);
    onTestFinished(() => s3[Symbol.asyncDispose]());
    const model = `s3://${s3.bucket}/usher`;
    const flags = [
      '--model',
      model,
      '--ratings-log',
      await postgres.newDatabase(),
      '--erase-within=0s',
    ];
    const caches = [scratch(), scratch()];
    const replicas = await Promise.all(
      caches.map((USHER_CACHE) => usherRun(flags, { ...s3.variables, USHER_CACHE })),
    );
    const [one, other] = replicas.map(({ url }) => operatorOf(url));
    await one.post('/movies', { movies: catalogue });
    await other.post('/events', { events: [{ userId: PERSON, movieId: 1, type: 'like' }] });
    await Promise.all([one, other].map(({ latest }) => latest({ id: 2, state: 'published' })));
    for (const cache of caches) expect(filesWith(PERSON, cache)).not.toEqual([]);

    await one.erase(PERSON);
    await other.latest({ id: 3, reason: 'erasure', state: 'running' });
    expect(await Promise.all([one.train(), other.train()])).toEqual([4, 4]);
    await Promise.all([one, other].map(({ latest }) => latest({ id: 4, state: 'published' })));
    const times = (await one.trainings())
      .reverse()
      .flatMap(({ startedAt, endedAt }) => [startedAt, endedAt]);
    expect(times).toEqual(times.toSorted());
    expect(
      replicas.flatMap(({ output }) => output.stderr.match(/training started/g) ?? []),
    ).toHaveLength(4);
    await expect.poll(() => caches.flatMap((cache) => filesWith(PERSON, cache)), POLL).toEqual([]);
    const { stdout } = await startUsher(['models', 'list', '--model', model], s3.variables).ended;
    expect(stdout.match(/^. \d{6}/gm)).toEqual(['  000003', '* 000004']);
  });

  it('is in the library too, and only a key that writes may start a training', async () => {
    const [model, ratingsLog] = [scratch(), join(scratch(), 'ratings.db')];
    const training = { data: scratch({ 'movies.csv': catalogueCsv }), reports: false };
    const app = await createApp({
      model,
      ratingsLog,
      training,
      apiKey: 'writer',
      readKey: 'reader',
    });
    const server = app.listen(0, '127.0.0.1');
    onTestFinished(() => (server.close(), app.close()));
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const [writer, reader] = ['writer', 'reader'].map((key) =>
      operatorOf(url, { Authorization: `Bearer ${key}` }),
    );
    expect(await reader.status('/trainings', {})).toBe(403);
    await reader.latest({ id: await writer.train(), state: 'published' });
    expect(await new ModelStore(model).versions()).toHaveLength(2);

    const plain = clientOf((await usherServe(['--model', model, '--ratings-log', ratingsLog])).url);
    expect(await plain.get('/trainings')).toMatchObject({
      automatic: false,
      trainings: [{ id: 2 }, { id: 1 }],
    });
    expect(await plain.send('/trainings', {})).toMatchObject({
      status: 403,
      text: expect.stringContaining('usher run'),
    });
  });
});
