import { hash, randomUUID } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { inject } from 'vitest';
import type { Model } from '../../models/model.js';
import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { trainModel, type TrainOptions } from '../../offline/train/train-model.js';
import { duckDbEngine } from '../../offline/with-engine.js';
import { scratch } from './scratch.js';
import { afterEachFile } from './after-file.js';

/** A path, or the files of a data set by name. */
export type Data = string | Record<string, string | Uint8Array>;

const opened: Model[] = [];

afterEachFile(() => opened.splice(0).forEach((model) => model.close()));

/** Trains a small, untuned model with no reports, and returns the path of its store. */
export async function train(data: Data, options: Partial<TrainOptions> = {}) {
  const isCommon = typeof data !== 'string' && Object.keys(options).length === 0;
  if (!isCommon) return trainAnew(data, options);
  // Many test files want the same model, so each run keeps it.
  const [kept, out] = [
    join(inject('sharedFolder'), hash('sha256', JSON.stringify(data))),
    scratch(),
  ];
  if (!existsSync(kept)) {
    const draft = await trainAnew(data, { out: `${kept}-${randomUUID()}` });
    // Another file may have been quicker.
    await rename(draft, kept).catch(() => undefined);
  }
  cpSync(kept, out, { recursive: true });
  return out;
}

async function trainAnew(data: Data, options: Partial<TrainOptions>) {
  const out = options.out ?? scratch();
  const path = typeof data === 'string' ? data : scratch(data);
  await trainModel(duckDbEngine, {
    tune: false,
    rank: 8,
    iterations: 8,
    reports: false,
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
