import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { files } from '../support/cinema.js';
import { batch, clientOf, SOON, underLoad } from '../support/client.js';
import { durabilityContract } from '../support/durability-contract.js';
import { indexes } from '../support/numbers.js';
import { scratch } from '../support/scratch.js';
import { smallService } from '../support/small-service.js';
import { train } from '../support/trained.js';
import { startUsher, usherServe } from '../support/usher.js';

durabilityContract('SQLite', { newLocation: () => join(scratch(), 'ratings.db') });

const lacksNamespaces = spawnSync('unshare', ['-Urm', 'true']).status !== 0;
if (lacksNamespaces) process.stderr.write('Skipping the full disk: `unshare -Urm` fails here.\n');

/** A file system of 4 MB, mounted only for the programs that `launcher` starts. */
async function smallDisk() {
  const folder = scratch();
  const script = 'mount -t tmpfs -o size=4m tmpfs "$0" && echo mounted && read line';
  const holder = spawn('unshare', ['-Urm', 'sh', '-c', script, folder]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, 'data');
  return {
    folder,
    fromOutside: `/proc/${holder.pid}/root${folder}`,
    launcher: ['nsenter', '-t', `${holder.pid}`, '-U', '-m', '--preserve-credentials'],
  };
}

it.skipIf(lacksNamespaces)(
  'loses nothing on a full disk, and writes again given room',
  async () => {
    const [store, disk] = [await train(files), await smallDisk()];
    const ballast = join(disk.fromOutside, 'ballast');
    writeFileSync(ballast, Buffer.alloc(3 * 2 ** 20));
    const start = async () => {
      const flags = ['--model', store, '--ratings-log', join(disk.folder, 'ratings.db')];
      const service = await usherServe(flags, {}, disk.launcher);
      const client = clientOf(service.url);
      const write = (user: number) =>
        client.status('/ratings', batch(...indexes(1000).map((i) => [user, `m${i}`, 4] as const)));
      const counts = () => Promise.all(['m0', 'm999'].map(client.countOf));
      return { ...service, ...client, write, counts };
    };

    const first = await start();
    let accepted = 0;
    while (accepted < 1000 && (await first.write(accepted)) === 200) accepted++;
    expect(accepted).toBeGreaterThan(0);
    expect(await first.write(accepted)).toBe(503);
    expect(await first.counts()).toEqual([accepted, accepted]);
    await first.printed('stderr', /disk is full/);
    await first.stop('SIGKILL');

    const second = await start();
    expect(await second.counts()).toEqual([accepted, accepted]);
    expect(await second.write(accepted)).toBe(503);
    rmSync(ballast);
    await expect.poll(() => second.write(accepted), SOON).toBe(200);
    await second.stop('SIGKILL');
    expect(await (await start()).counts()).toEqual([accepted + 1, accepted + 1]);
  },
);

it.skipIf(lacksNamespaces)('is not ready on a full disk until it has read the log', async () => {
  const [store, disk] = [await train(files), await smallDisk()];
  const flags = ['--model', store, '--ratings-log', join(disk.folder, 'ratings.db')];
  const first = await usherServe(flags, {}, disk.launcher);
  await fetch(`${first.url}/users/7`, { method: 'DELETE' });
  await first.stop();
  const ballast = join(disk.fromOutside, 'ballast');
  expect(() => writeFileSync(ballast, Buffer.alloc(5 * 2 ** 20))).toThrow('ENOSPC');
  const { status } = clientOf((await usherServe(flags, {}, disk.launcher)).url);
  expect(
    await Promise.all(['/healthz', '/readyz', '/users/7'].map((path) => status(path))),
  ).toEqual([200, 503, 503]);
  rmSync(ballast);
  await expect.poll(() => status('/users/7'), SOON).toBe(404);
});

it.skipIf(lacksNamespaces)(
  'leaves the tie to the next training where the store is read-only',
  async () => {
    const { store, log, train: retrain, serve } = await smallService();
    const launcher = [
      'unshare',
      '-Urm',
      'sh',
      '-c',
      'mount --bind -o ro "$0" "$0" && exec "$@"',
      store,
    ];
    const service = await usherServe(['--model', store, '--ratings-log', log], {}, launcher);
    expect((await fetch(`${service.url}/users/7`, { method: 'DELETE' })).status).toBe(204);
    expect(readdirSync(store)).not.toContain('ratings-log');
    await retrain('--ratings-log', log);
    expect(await (await serve(undefined)).status('/users/7')).toBe(404);
  },
);

it('shrinks a log that is too large to rewrite, and refuses no write meanwhile', async () => {
  const { store, log } = await smallService();
  const client = clientOf(
    (await usherServe(['--model', store, '--ratings-log', log, '--log-level=warn'])).url,
  );
  const long = (at: number) => `${at}`.padEnd(200, '-');
  for (const round of indexes(20)) {
    const rows = indexes(10_000).map(
      (at) => [long(round >> 1), long(at), 1 + (round % 2)] as const,
    );
    for (const at of [0, 5000]) await client.post('/ratings', batch(...rows.slice(at, at + 5000)));
  }
  const before = statSync(log).size;
  const load = underLoad([() => client.post('/ratings', batch([1, 1, 4]))]);
  const compaction = await startUsher(['log', 'compact', '--ratings-log', log]).ended;
  expect([compaction.code, await load.stop()], compaction.stderr).toEqual([0, []]);
  expect(load.answered).toBeGreaterThan(10);
  expect(statSync(log).size).toBeGreaterThan(2 ** 25);
  expect(statSync(log).size).toBeLessThan(0.6 * before);
});
