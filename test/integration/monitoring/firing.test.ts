import { once } from 'node:events';
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { startS3 } from '../../../bench/support/s3-server.js';
import { writeManifest } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { files } from '../../support/cinema.js';
import { batch, clientOf } from '../../support/client.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';
import { startUsher, usherRun, usherServe } from '../../support/usher.js';
import { startPrometheus } from './prometheus.js';

const POLL = { timeout: 90_000, interval: 500 };

async function slowRequest(url: string) {
  const sent = request(`${url}/recommend`, { method: 'POST' });
  sent.flushHeaders();
  await setTimeout(400);
  (await once(sent.end('{}'), 'response'))[0].resume();
}

it('sees each alert fire for its real fault, and not before', async () => {
  const store = new ModelStore(await train(files));
  const [log, lostLog] = [0, 1].map(() => join(scratch(), 'ratings.db'));
  const s3 = await startS3();
  onTestFinished(() => s3[Symbol.asyncDispose]());
  const waiting = startUsher(
    ['serve', '--port=0', '--wait-for-model', `--model=s3://${s3.bucket}/empty`],
    s3.variables,
  );
  const [service, other] = await Promise.all(
    [
      [store.root, log],
      [await train(files), lostLog],
    ].map(([model, own]) => usherServe(['--model', model, '--ratings-log', own])),
  );
  const data = scratch(files);
  const trainer = await usherRun(['--data', data, '--algorithms=popular', '--no-reports']);
  const [waitingUrl] = await waiting.printed('stdout', /http:\S+/);
  const prometheus = await startPrometheus(service.url, other.url, waitingUrl, trainer.url);
  const client = clientOf(service.url);
  const firing = async () => [
    ...new Set(
      (await prometheus.query('ALERTS{alertstate="firing"}')).map(({ labels }) => labels.alertname),
    ),
  ];
  const expectFiring = (...names: string[]) =>
    expect.poll(firing, POLL).toEqual(expect.arrayContaining(names.map((name) => `Usher${name}`)));

  await client.post('/ratings', batch([1, 1, 4]));
  await expect.poll(async () => (await prometheus.query('up == 1')).length, POLL).toBe(4);
  await expectFiring('HasNoModel');
  await expect.poll(firing, POLL).toEqual(['UsherHasNoModel']);
  // First, since this alert takes half a minute.
  rmSync(lostLog);
  rmSync(data, { recursive: true });

  const database = new Database(log);
  database.exec(
    "CREATE TRIGGER broken BEFORE INSERT ON usher_batches BEGIN SELECT raise(ABORT, 'no'); END",
  );
  expect(await client.status('/ratings', batch([1, 2, 4]))).toBe(503);
  await expectFiring('WritesFail');
  expect(await client.status('/readyz')).toBe(200);
  expect(await client.metric('usher_ratings_log_lag_seconds')).toBeLessThan(30);

  s3.faultFor = () => 'error';
  for (const turn of indexes(3)) {
    await Promise.all([slowRequest(service.url), client.status('/ratings', batch([turn, 2, 4]))]);
    process.kill(service.pid, 'SIGSTOP');
    await setTimeout(3000);
    process.kill(service.pid, 'SIGCONT');
    await setTimeout(1200);
  }
  await expectFiring(
    'EventLoopBlocked',
    'ServerErrors',
    'Slow',
    'MostlyFallback',
    'StoreUnreachable',
  );

  const cutOff = {
    ...files,
    'ratings.csv': files['ratings.csv'].split('\n').slice(0, 500).join('\n'),
  };
  await expect(train(cutOff, { out: store.root, guard: true })).rejects.toThrow('held back');
  await expectFiring('ModelHeldBack');

  const [old, damaged] = ['000002-20200101T000000Z', '000003-20200101T000000Z'];
  const current = await store.currentVersion();
  cpSync(store.folderOf(current), store.folderOf(old), { recursive: true });
  await writeManifest(store.folderOf(old), {
    ...(await store.manifestOf(current)),
    version: old,
    trainedAt: '2020-01-01T00:00:00Z',
  });
  await expectFiring('TrainingFails');
  await store.switchTo(async () => old);
  await expectFiring('ModelStale');
  mkdirSync(store.folderOf(damaged));
  await store.switchTo(async () => damaged);
  await expectFiring('ModelRefused', 'RatingsLogBehind');

  database.exec('DROP TRIGGER broken').close();
  await client.post('/ratings', batch([1, 2, 4]));
  await expect.poll(firing, POLL).not.toContain('UsherWritesFail');
  await Promise.all([service, other, waiting, trainer].map(({ stop }) => stop('SIGKILL')));
  await expectFiring('Down');
});
