import { usableCores } from '../../common/cores.js';
import { join } from 'node:path';
import { Graph } from '../audience/graph.js';
import {
  graphFileOf,
  movieIndexPart,
  NeighbourIndex,
  userIndexPart,
} from '../audience/neighbour-index.js';
import { Model } from '../model.js';
import { ranksByTime } from '../ratings/rating-matrix.js';
import { type RatingMatrix, ratingsPart } from '../ratings/ratings.js';
import { readVerified } from './checked-files.js';
import { type Manifest, readManifest } from './manifest.js';
import type { ModelStore } from './model-store.js';
import { readParts } from './part-files.js';
import { SavedParts } from './part.js';
import { type RefitOptions, refitOutdated } from './refit.js';

export interface LoadOptions extends RefitOptions {
  /** By default, the current one. */
  readonly version?: string;
  /** For one pass over all users. By default, the cores, up to 4: memory is the limit beyond. */
  readonly threads?: number;
}

export interface LoadedParts {
  readonly manifest: Manifest;
  readonly parts: SavedParts;
  /** Of users and of movies. */
  readonly graphs: readonly (Graph | undefined)[];
}

const INDEX_PARTS = [userIndexPart, movieIndexPart];

/** Whether a `Recommender` reads this file. */
export function isNeededForLists(file: string): boolean {
  return !/^(audience|profiles|reports|\w+Index)\./.test(file);
}

/** Maps the files of a version into memory, by default all, and verifies them. */
export async function loadParts(
  store: ModelStore,
  version?: string,
  wants: (file: string) => boolean = () => true,
): Promise<LoadedParts> {
  return store.withVersion(version ?? (await store.currentVersion()), (folder) =>
    partsIn(folder, wants),
  );
}

async function partsIn(folder: string, wants: (file: string) => boolean): Promise<LoadedParts> {
  const manifest = await readManifest(folder);
  const files = Object.fromEntries(Object.entries(manifest.files).filter(([file]) => wants(file)));
  const readGraph = async (file: string): Promise<Graph | undefined> =>
    files[file] && new Graph(await readVerified(join(folder, file), files[file]));
  const [contents, graphs] = await Promise.all([
    readParts(folder, files),
    Promise.all(INDEX_PARTS.map(graphFileOf).map(readGraph)),
  ]);
  // Times give each history an order. It is not stored by version 1, nor where only the log had times.
  const ratings = contents[ratingsPart.name] as RatingMatrix | undefined;
  if (ratings?.times && !ratings.ranks) Object.assign(ratings, { ranks: ranksByTime(ratings) });
  return { manifest, parts: new SavedParts(contents, manifest.parts, folder), graphs };
}

/** Loads a version whole, validates every part, and fits those anew that are outdated. */
export async function loadModel(store: ModelStore, options: LoadOptions = {}): Promise<Model> {
  const { graphs, ...stored } = await loadParts(store, options.version);
  const { manifest, parts } = await refitOutdated(store, stored, options);
  const [userIndex, movieIndex] = INDEX_PARTS.map((part, at) => {
    const stored = parts.open(part);
    return stored && graphs[at] && new NeighbourIndex(stored, graphs[at]);
  });
  const threads = options.threads ?? Math.min(usableCores(), 4);
  return new Model(manifest, parts, threads, userIndex, movieIndex);
}
