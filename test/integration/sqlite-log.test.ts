import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { files } from '../support/cinema.js';
import { batch, clientOf, SOON } from '../support/client.js';
import { durabilityContract } from '../support/durability-contract.js';
import { indexes } from '../support/numbers.js';
import { scratch } from '../support/scratch.js';
import { train } from '../support/trained.js';
import { usherServe } from '../support/usher.js';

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
