import { existsSync } from 'node:fs';
import { cp, mkdir, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Manifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { runNode, USHER } from './processes.js';

/** Data and models are kept here between runs. */
export function benchPath(...parts: string[]): string {
  return resolve('var/bench', ...parts);
}

/** A real data set: the local copy if there is one, or else the release's name, to download. */
export function realData(name: string): string {
  const local = resolve(process.env.USHER_TEST_DATA ?? '../shared/data', name);
  return existsSync(local) ? local : name;
}

export async function generatedData(scale: number): Promise<string> {
  const folder = benchPath(`scale-${scale}`);
  if (!existsSync(join(folder, 'ratings.csv'))) {
    await runNode(USHER, 'generate', '--out', folder, '--scale', String(scale), '--no-details');
  }
  return folder;
}

export function storePath(scale: number): string {
  return benchPath(`model-${scale}`);
}

/** The model that the training suite left, or a new one. */
export async function trainedStore(scale: number): Promise<string> {
  if (!existsSync(join(storePath(scale), 'current'))) {
    await runNode(USHER, 'train', '--data', await generatedData(scale), '--out', storePath(scale));
  }
  return storePath(scale);
}

/** A model of a folder in the workspace, which is trained once. */
export async function trainedOn(data: string): Promise<string> {
  const store = `${data}-model`;
  if (!existsSync(join(store, 'current')))
    await runNode(USHER, 'train', '--data', data, '--out', store);
  return store;
}

export async function currentManifest(root: string): Promise<Manifest> {
  const store = new ModelStore(root);
  return store.manifestOf(await store.currentVersion());
}

/** A store whose versions are all links to a trained one. Each log needs a store of its own. */
export async function linkedStore(
  trained: string,
  root: string,
  versions = ['000001-20000101T000000Z'],
): Promise<ModelStore> {
  const [source, store] = [trained, root].map((place) => new ModelStore(place));
  if (await store.hasModel()) return store;
  await mkdir(join(root, 'versions'), { recursive: true });
  for (const version of versions)
    await symlink(source.folderOf(await source.currentVersion()), store.folderOf(version));
  await store.switchTo(() => Promise.resolve(versions[0]));
  return store;
}

/** A folder with the files of several real data sets. */
export async function joinedData(...names: string[]): Promise<string> {
  const folder = benchPath(names.join('+'));
  for (const name of names)
    await cp(realData(name), folder, { recursive: true, force: false, dereference: true });
  return folder;
}
