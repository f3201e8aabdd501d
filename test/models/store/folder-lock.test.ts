import { mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { withFolderLock } from '../../../models/store/folder-lock.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { scratch } from '../../support/scratch.js';

it('keeps its lock fresh while this thread is blocked', async () => {
  const folder = scratch();
  const touchedAt = () => statSync(join(folder, 'lock')).mtimeMs;
  await withFolderLock(folder, async (checkHeld) => {
    const first = touchedAt();
    for (let turn = 0; turn < 300 && touchedAt() === first; turn++)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    expect(touchedAt()).toBeGreaterThan(first);
    await checkHeld();
  });
  expect(readdirSync(folder)).toEqual([]);
});

it('waits for another holder as long as it is told, but not for a folder that it cannot write to', async () => {
  const folder = scratch();
  const take = (path: string, patienceMs: number) =>
    withFolderLock(path, () => Promise.resolve('taken'), patienceMs);
  mkdirSync(join(folder, 'lock'));
  const patient = take(folder, Infinity);
  await expect(take(folder, 200)).rejects.toThrow('Another writer keeps the lock');
  rmdirSync(join(folder, 'lock'));
  expect(await patient).toBe('taken');
  await expect(take(join(folder, 'missing'), Infinity)).rejects.toThrow('Cannot write to');
});

it("publishes nothing once it has lost the lock, says so, and leaves the other's lock", async () => {
  const root = scratch();
  const switching = new ModelStore(root).switchTo(async () => {
    rmdirSync(join(root, 'lock'));
    await setTimeout(30);
    mkdirSync(join(root, 'lock'));
    return '000001-20200101T000000Z';
  });
  await expect(switching).rejects.toThrow('nothing was published');
  expect(readdirSync(root)).toEqual(['lock']);
});
