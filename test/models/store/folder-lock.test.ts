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
