import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import {
  graphFileOf,
  movieIndexPart,
  NeighbourIndex,
  readGraph,
  userIndexPart,
} from '../audience/neighbour-index.js';
import { Model } from '../model.js';
import { verifyFile } from './checked-files.js';
import { readManifest } from './manifest.js';
import type { ModelStore } from './model-store.js';
import { readParts } from './part-files.js';
import { SavedParts } from './part.js';

export interface LoadOptions {
  /** By default, the current one. */
  readonly version?: string;
  /** For one pass over all users. By default, the cores, up to 4: memory is the limit beyond. */
  readonly threads?: number;
}

/** Reads a version into memory, verifies every file, and validates every part that it has. */
export async function loadModel(store: ModelStore, options: LoadOptions = {}): Promise<Model> {
  const folder = store.folderOf(options.version ?? (await store.currentVersion()));
  const manifest = await readManifest(folder);
  const parts = new SavedParts(await readParts(folder, manifest.files), manifest.parts, folder);
  const [userIndex, movieIndex] = await Promise.all(
    [userIndexPart, movieIndexPart].map(async (part) => {
      const [stored, file] = [parts.open(part), graphFileOf(part)];
      if (!stored || !manifest.files[file]) return undefined;
      await verifyFile(join(folder, file), manifest.files[file]);
      return new NeighbourIndex(stored, await readGraph(join(folder, file), stored.dimensions));
    }),
  );
  const threads = options.threads ?? Math.min(availableParallelism(), 4);
  return new Model(manifest, parts, threads, userIndex, movieIndex);
}
