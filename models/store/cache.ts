import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { cachePath } from '../../common/cache-path.js';
import { InputError } from '../../common/input-error.js';
import { DamagedModelError } from './damaged-model-error.js';
import { withFolderLock } from './folder-lock.js';

/** The one being served, and the one before it or after it. */
const KEPT = 2;

function cacheOf(uri: string): string {
  const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL } = process.env;
  return cachePath(
    hash('sha256', `${AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL} ${uri}`).slice(0, 16),
  );
}

/**
 * Lends a folder of this machine's cache, which `fill` writes if it is missing or damaged. Processes take
 * turns, so they fill it once, map the same files, and prune nothing that another is loading.
 */
export async function withCached<T>(
  uri: string,
  name: string,
  fill: (folder: string) => Promise<void>,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const root = cacheOf(uri);
  const [copies, draft] = [join(root, 'copies'), join(root, 'draft')];
  await mkdir(copies, { recursive: true, mode: 0o700 }).catch(({ message }: Error) => {
    throw new InputError(
      `Cannot cache the model: ${message}. Set USHER_CACHE to a folder that can be written.`,
    );
  });
  const folder = join(copies, name);
  const use = async (): Promise<T> => {
    const wasThere = existsSync(folder);
    if (!wasThere) {
      await keepLatest(copies, KEPT - 1);
      await remove(draft);
      await mkdir(draft);
      await fill(draft)
        .then(() => rename(draft, folder))
        .finally(() => remove(draft));
    }
    await utimes(folder, new Date(), new Date());
    try {
      return await work(folder);
    } catch (error) {
      if (!(error instanceof DamagedModelError)) throw error;
      await remove(folder);
      if (wasThere) return use();
      throw Object.assign(error, {
        message: error.message.replace(folder, `${uri}/versions/${name}`),
      });
    }
  };
  return withFolderLock(root, use, Infinity);
}

/** Removes the copies that `isUnwanted` names. */
export async function dropCached(
  uri: string,
  isUnwanted: (name: string) => boolean,
): Promise<void> {
  const root = cacheOf(uri);
  const copies = join(root, 'copies');
  if (!existsSync(copies)) return;
  const drop = async (): Promise<void> => {
    await remove(join(root, 'draft'));
    for (const name of (await readdir(copies)).filter(isUnwanted)) await remove(join(copies, name));
  };
  await withFolderLock(root, drop, Infinity);
}

async function keepLatest(copies: string, count: number): Promise<void> {
  const found = await Promise.all(
    (await readdir(copies)).map(async (name) => ({
      name,
      used: (await stat(join(copies, name))).mtimeMs,
    })),
  );
  for (const { name } of found.sort((a, b) => b.used - a.used).slice(count))
    await remove(join(copies, name));
}

function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}
