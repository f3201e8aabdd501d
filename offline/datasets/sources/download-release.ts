import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Response } from 'undici';
import { InputError } from '../../../common/input-error.js';
import { remover } from '../../../common/scratch-folder.js';
import type { ReadContext } from '../read-context.js';
import { openZip } from './zip-source.js';

export const RELEASES: readonly string[] = [
  'ml-latest',
  'ml-latest-small',
  'ml-32m',
  'ml-25m',
  'ml-20m',
  'ml-10m',
  'ml-1m',
  'ml-100k',
];

const GROUPLENS_URL = 'https://files.grouplens.org/datasets/movielens';

/** The path of a release's zip. It enters the cache only once it is whole and checked. */
export async function downloadRelease(name: string, context: ReadContext): Promise<string> {
  const cached = join(context.varFolder, 'downloads', `${name}.zip`);
  if (existsSync(cached)) return cached;

  const base = (process.env.USHER_MOVIELENS_URL || GROUPLENS_URL).replace(/\/+$/, '');
  const url = `${base}/${name}.zip`;
  await mkdir(dirname(cached), { recursive: true });
  const partial = `${cached}.${randomUUID()}.part`;
  const removePartial = remover(partial);
  try {
    const expected = await publishedMd5(`${url}.md5`);
    const actual = await context.progress.stage(`Download ${name}`, (advance) =>
      save(url, partial, advance),
    );
    if (expected && actual !== expected) throw new Error(`its MD5 is ${actual}, not ${expected}`);
    // Without a checksum, a proxy's error page would otherwise be cached for good.
    (await openZip(partial, context)).close?.();
    await rename(partial, cached);
    return cached;
  } catch (error) {
    const { message, cause } = error as Error;
    const reason = cause instanceof Error && cause.message ? cause.message : message;
    const detail = error instanceof InputError ? reason.replace(partial, 'the answer') : reason;
    throw new Error(`Could not download ${url} (${detail}). Try again, or save it as ${cached}.`, {
      cause: error,
    });
  } finally {
    removePartial();
  }
}

/** Node's own `fetch` ignores `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. */
async function get(url: string): Promise<Response> {
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  return fetch(url, { dispatcher: new EnvHttpProxyAgent() });
}

async function publishedMd5(url: string): Promise<string | undefined> {
  const response = await get(url);
  const text = await response.text();
  if (response.status >= 500) throw new Error(`HTTP ${response.status} for its checksum`);
  return response.ok ? /\b[\da-f]{32}\b/.exec(text.toLowerCase())?.[0] : undefined;
}

/** Returns the MD5 of what it saved. */
async function save(url: string, path: string, advance: (share: number) => void): Promise<string> {
  const { ok, status, headers, body } = await get(url);
  if (!ok || !body) {
    await body?.cancel();
    throw new Error(`HTTP ${status}`);
  }
  const size = Number(headers.get('content-length'));
  const hash = createHash('md5');
  async function* counted(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let received = 0;
    for await (const chunk of chunks) {
      hash.update(chunk);
      received += chunk.length;
      if (size > 0) advance(Math.min(1, received / size));
      yield chunk;
    }
  }
  await pipeline(counted(body), createWriteStream(path));
  return hash.digest('hex');
}
