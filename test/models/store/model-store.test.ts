import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { FORMAT, readManifest, writeManifest } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { type Progress, silentProgress } from '../../../common/progress.js';
import { files } from '../../support/cinema.js';
import { scratch } from '../../support/scratch.js';
import { open, train } from '../../support/trained.js';

const original = await train(files);
const { manifest } = await open(original);

function copied() {
  const root = scratch();
  cpSync(original, root, { recursive: true });
  const store = new ModelStore(root);
  return { root, store, folder: store.folderOf(manifest.version) };
}

describe('loading', () => {
  const damages: Record<string, (path: string, bytes: Buffer) => void> = {
    missing: (path) => rmSync(path),
    'cut short': (path, bytes) => writeFileSync(path, bytes.subarray(0, -1)),
    'changed by one bit': (path, bytes) =>
      writeFileSync(path, bytes.with(bytes.length >> 1, bytes[bytes.length >> 1] ^ 1)),
  };

  it.each(Object.keys(damages))('refuses, by name, any file that is %s', async (damage) => {
    const { root, folder } = copied();
    const names = readdirSync(folder);
    expect(names.toSorted()).toEqual([...Object.keys(manifest.files), 'manifest.msgpack'].sort());
    for (const path of names.map((name) => join(folder, name))) {
      const bytes = readFileSync(path);
      // An empty array has no byte to lose or change.
      if (bytes.length === 0) continue;
      damages[damage](path, bytes);
      const error = await open(root).catch((thrown) => thrown);
      expect(error, path).toBeInstanceOf(InputError);
      expect(error.message).toContain(path);
      writeFileSync(path, bytes);
    }
  });

  it('refuses a newer format', async () => {
    const { root, folder } = copied();
    await writeManifest(folder, { ...manifest, format: FORMAT + 1 });
    await expect(open(root)).rejects.toThrow(`format ${FORMAT + 1}`);
  });

  it('refuses a pointer that names no version', async () => {
    const { root } = copied();
    writeFileSync(join(root, 'current'), 'latest');
    await expect(open(root)).rejects.toThrow(join(root, 'current'));
  });

  it('says how to fill an empty store', async () => {
    await expect(open(scratch())).rejects.toThrow('usher train');
  });
});

describe('publishing', () => {
  it('moves the pointer to a new version, and leaves the old one whole', async () => {
    const { root, store, folder } = copied();
    await train(files, { out: root, seed: 2, algorithms: ['popular'] });
    expect(await store.versions()).toEqual([manifest.version, await store.currentVersion()]);
    expect((await open(root)).manifest.settings.seed).toBe(2);
    expect(await readManifest(folder)).toEqual(manifest);
  });

  it('gives each of several writers a version, and keeps the latest', async () => {
    const store = new ModelStore(scratch());
    const { data, tagVectors, scale, settings, counts, timings, quality } = manifest;
    const summary = { data, tagVectors, scale, settings, counts, timings, quality };
    const published = await Promise.all([1, 2, 3].map(() => store.publish(async () => summary, 2)));
    const versions = published.map(({ version }) => version).sort();
    expect(await store.versions()).toEqual(versions.slice(1));
    expect(await store.currentVersion()).toBe(versions[2]);
  });

  it.each([
    ['implicit ALS', 'best'],
    ['writing the model', 'als'],
  ])('changes nothing if %s fails', async (failing, algorithm) => {
    const { root } = copied();
    const before = readdirSync(root, { recursive: true });
    const progress: Progress = {
      ...silentProgress,
      async stage(name, work) {
        const result = await silentProgress.stage(name, work);
        if (name === failing) throw new Error('out of luck');
        return result;
      },
    };
    await expect(train(files, { out: root, progress, algorithms: [algorithm] })).rejects.toThrow(
      'out of luck',
    );
    expect(readdirSync(root, { recursive: true })).toEqual(before);
    expect((await open(root)).manifest).toEqual(manifest);
  });
});
