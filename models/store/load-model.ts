import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { HierarchicalNSW } from 'hnswlib-node';
import { readGraph } from '../audience/neighbour-index.js';
import { Model } from '../model.js';
import { GRAPH_FILES, type TrainedModel } from '../trained-model.js';
import { verifyFile } from './checked-files.js';
import { readManifest } from './manifest.js';
import type { ModelStore } from './model-store.js';
import { readParts } from './parts.js';

export interface LoadOptions {
  /** By default, the current one. */
  readonly version?: string;
  /** For one pass over all users. By default, the cores, up to 4: memory is the limit beyond. */
  readonly threads?: number;
}

/** Reads a version into memory, and verifies every file. */
export async function loadModel(store: ModelStore, options: LoadOptions = {}): Promise<Model> {
  const folder = store.folderOf(options.version ?? (await store.currentVersion()));
  const manifest = await readManifest(folder);
  const trained = (await readParts(folder, manifest.files)) as TrainedModel;
  const graphOf = async (index: keyof typeof GRAPH_FILES): Promise<HierarchicalNSW> => {
    const path = join(folder, GRAPH_FILES[index]);
    await verifyFile(path, manifest.files[GRAPH_FILES[index]]);
    return readGraph(path, trained[index].dimensions);
  };
  const [userIndex, movieIndex] = await Promise.all([graphOf('userIndex'), graphOf('movieIndex')]);
  const threads = options.threads ?? Math.min(availableParallelism(), 4);
  return new Model(manifest, trained, { userIndex, movieIndex }, threads);
}
