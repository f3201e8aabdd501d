import { hash, randomUUID } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { inject } from 'vitest';
import type { Model } from '../../models/model.js';
import { loadModel } from '../../models/store/load-model.js';
import { type ModelSummary, readManifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import type { TrainOptions } from '../../offline/train/settings.js';
import { trainModel } from '../../offline/train/train-model.js';
import { duckDbEngine } from '../../offline/with-engine.js';
import { scratch } from './scratch.js';
import { afterEachFile } from './after-file.js';

type Files = Record<string, string | Uint8Array>;
/** A path, or the files of a data set by name. */
export type Data = string | Files;

type Settings = Partial<Omit<TrainOptions, 'out' | 'log' | 'progress' | 'onReading'>>;

/** Options for the ranker as users get it, in place of the small one that tests get. */
export const FULL_RANKER: Settings = {
  algorithms: ['best'],
  rank: undefined,
  iterations: undefined,
  tune: undefined,
};

const opened: Model[] = [];

afterEachFile(() => opened.splice(0).forEach((model) => model.close()));

/**
 * Trains a small, untuned model with no reports, and returns the path of its store. Files with no
 * options go to `trainOnce`. Most of a training goes to the ranker, so name the `algorithms` where
 * a test asks for no list.
 */
export function train(data: Data, options: Partial<TrainOptions> = {}) {
  const isPlain = typeof data !== 'string' && Object.keys(options).length === 0;
  return isPlain ? trainOnce(data) : trainAnew(data, options);
}

/** As `train`, but all who ask for the same in one run get copies of one store. */
export async function trainOnce(data: Data, options: Settings = {}) {
  const out = scratch();
  cpSync(await sharedStore(data, options), out, { recursive: true });
  return out;
}

/** Gives a store a new version without training again: the model that `train(files)` makes. */
export async function publishModel(files: Files, out: string) {
  const shared = new ModelStore(await sharedStore(files));
  const folder = shared.folderOf(await shared.currentVersion());
  const manifest = await readManifest(folder);
  const summary = Object.entries(manifest).filter(([key]) => !/^(version|trainedAt)$/.test(key));
  await new ModelStore(out).publish(async (draft) => {
    for (const name of Object.keys(manifest.files)) cpSync(join(folder, name), join(draft, name));
    return Object.fromEntries(summary) as ModelSummary;
  }, 5);
  return out;
}

async function sharedStore(data: Data, options: Settings = {}) {
  const key = JSON.stringify([data, Object.entries(options).sort()]);
  const kept = join(inject('sharedFolder'), hash('sha256', key));
  if (!existsSync(kept)) {
    const draft = await trainAnew(data, { ...options, out: `${kept}-${randomUUID()}` });
    // Another test file may have been quicker.
    await rename(draft, kept).catch(() => undefined);
  }
  return kept;
}

async function trainAnew(data: Data, options: Partial<TrainOptions>) {
  const out = options.out ?? scratch();
  const path = typeof data === 'string' ? data : scratch(data);
  await trainModel(duckDbEngine, {
    tune: false,
    rank: 8,
    iterations: 8,
    reports: false,
    // The other cores run other tests.
    threads: 1,
    ...options,
    data: path,
    out,
  });
  return out;
}

/** A fresh copy of the store's current model, closed when the test file ends. */
export async function open(store: string) {
  const model = await loadModel(new ModelStore(store));
  opened.push(model);
  return model;
}

/** A ratings file from rows of user, movie, rating and, optionally, time. */
export function ratingsCsv(rows: readonly (readonly (string | number)[])[]) {
  const header = ['userId', 'movieId', 'rating', 'timestamp'].slice(0, rows[0].length);
  return csv([header, ...rows]);
}

export const csv = (rows: readonly (readonly (string | number)[])[]) =>
  rows.map((row) => `${row.join(',')}\n`).join('');
