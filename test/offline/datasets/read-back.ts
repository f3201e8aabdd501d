import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { InputError } from '../../../common/input-error.js';
import { type DatasetOptions, openDataset } from '../../../offline/datasets/open-dataset.js';
import { readTrainingData } from '../../../offline/datasets/read-training-data.js';
import { silentProgress } from '../../../common/progress.js';
import { scratch } from '../../support/scratch.js';

export type Files = Record<string, string | Uint8Array>;

export const HEADER = 'userId,movieId,rating,timestamp\n';

/** Reads a path, or a new folder of files, and gives its ratings as `[user, movie, rating, time]`. */
export async function readBack(source: string | Files, options: DatasetOptions = {}) {
  const warnings: string[] = [];
  const dataset = await openDataset(typeof source === 'string' ? source : scratch(source), {
    progress: { ...silentProgress, warn: (message) => warnings.push(message) },
    varFolder: scratch(),
    threads: 2,
    ...options,
  });
  try {
    const data = await readTrainingData(dataset);
    const { users, movies, values, times } = data.ratings;
    return {
      data,
      warnings,
      skipped: warnings.flatMap((warning) => {
        const [, file, count, rejectsFile] =
          /^(.*): skipped (\d+) bad rows?, listed in (\S+)/.exec(warning) ?? [];
        return file ? [{ file, count: Number(count), rejectsFile }] : [];
      }),
      get rows() {
        return Array.from(values, (value, at) => [
          data.userIds[users[at]],
          data.movieIds[movies[at]],
          value,
          times?.[at] ?? null,
        ]);
      },
    };
  } finally {
    await dataset.close();
  }
}

/** The message of the `InputError` that reading must end with. */
export async function refusal(source: string | Files, options?: DatasetOptions) {
  try {
    await readBack(source, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('The data set was accepted.');
}

export const loneFile = (name: string, content: string | Uint8Array) =>
  join(scratch({ [name]: content }), name);

export function zipOf(files: Files, compress = true) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files))
    zip.addBuffer(Buffer.from(content), name, { compress });
  zip.end();
  return buffer(zip.outputStream);
}
