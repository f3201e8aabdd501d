import { randomUUID } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import pLimit from 'p-limit';
import { InputError } from '../../../common/input-error.js';
import { withScratchFolder } from '../../../common/scratch-folder.js';
import { type BlobStore, type CheckHeld, lostLockError, type OtherLock } from '../blob-store.js';
import { MANIFEST_FILE } from '../manifest.js';
import type { Bucket, StoredText } from './bucket.js';
import { withCached } from '../cache.js';
import { withLease } from './lease.js';

const AT_ONCE = 4;

/** A prefix of a bucket. */
export class S3Blobs implements BlobStore {
  private readonly uri: string;
  private opened: Promise<Bucket> | undefined;
  /** While the lock is held: `current` as it was when the lock was taken. */
  private locked: { current: StoredText | undefined; checkHeld: CheckHeld } | undefined;

  constructor(
    uri: string,
    private readonly isPatient = false,
  ) {
    this.uri = uri.replace(/(?<!:\/?)\/+$/, '');
  }

  locate(key?: string): string {
    return key ? `${this.uri}/${key}` : this.uri;
  }

  /** A server that ignores conditions would let two trainers overwrite each other, so it is refused. */
  async create(): Promise<void> {
    const bucket = await this.bucket();
    const conditions = { probe: undefined, 'probe-match': { text: '', tag: '"0"' } };
    await each(Object.keys(conditions), async (key) => {
      if (!(await bucket.read(key)))
        await bucket.writeText(key, 'Usher tests conditional writes on this object.');
      if (await bucket.swapText(key, conditions[key as keyof typeof conditions], randomUUID()))
        throw new InputError('its server ignores conditional writes (If-Match and If-None-Match)');
    });
  }

  async list(key: string): Promise<string[]> {
    const found = await (await this.bucket()).keysUnder(key);
    return found.flatMap((one) => (isMark(one) ? dirname(one) : one.includes('/') ? [] : one));
  }

  async readText(key: string): Promise<string | undefined> {
    return (await (await this.bucket()).readText(key))?.text;
  }

  async readBytes(key: string): Promise<Uint8Array | undefined> {
    return (await (await this.bucket()).read(key))?.bytes;
  }

  async replaceText(key: string, text: string): Promise<void> {
    const [bucket, { locked }] = [await this.bucket(), this];
    if (!locked || key !== 'current') return bucket.writeText(key, text);
    // Even a writer that has lost its lock unawares cannot undo what the next one has published.
    locked.current = await bucket.swapText(key, locked.current, text);
    if (!locked.current) throw lostLockError(this.uri);
  }

  withDraft = withScratchFolder;

  async commit(folder: string, key: string): Promise<void> {
    const bucket = await this.bucket();
    const parent = dirname(key);
    const found = await bucket.keysUnder(parent);
    const whole = new Set(found.filter(isMark).map(dirname));
    await this.locked?.checkHeld();
    // What a writer that was killed has left.
    await each(
      found.filter((one) => !whole.has(dirname(one))),
      (one) => bucket.remove(`${parent}/${one}`),
    );
    // It needs a right of its own, and nothing is lost without it.
    await bucket.abortUploads(parent).catch(() => undefined);
    const upload = (name: string): Promise<void> =>
      bucket.upload(join(folder, name), `${key}/${name}`);
    const names = await readdir(folder);
    await each(
      names.filter((name) => !isMark(name)),
      upload,
    );
    await this.locked?.checkHeld();
    await each(names.filter(isMark), upload);
  }

  async remove(key: string): Promise<void> {
    const bucket = await this.bucket();
    const names = await bucket.keysUnder(key);
    if (names.length === 0) return bucket.remove(key);
    for (const some of [names.filter(isMark), names.filter((name) => !isMark(name))])
      await each(some, (name) => bucket.remove(`${key}/${name}`));
  }

  async withLock<T>(work: (checkHeld: CheckHeld) => Promise<T>, lock?: OtherLock): Promise<T> {
    const bucket = await this.bucket();
    if (lock) return withLease(bucket, this.uri, work, lock);
    return withLease(bucket, this.uri, async (checkHeld) => {
      this.locked = { current: await bucket.readText('current'), checkHeld };
      return work(checkHeld).finally(() => (this.locked = undefined));
    });
  }

  withLocalCopy<T>(key: string, work: (folder: string) => Promise<T>): Promise<T> {
    const download = async (folder: string): Promise<void> => {
      const bucket = await this.bucket();
      const names = (await bucket.keysUnder(key)).filter((name) => /^\w[\w.-]*$/.test(name));
      await each(names, (name) => bucket.download(`${key}/${name}`, join(folder, name)));
    };
    return withCached(this.uri, basename(key), download, work);
  }

  /** The SDK is loaded only now, since it is large. */
  private bucket(): Promise<Bucket> {
    return (this.opened ??= import('./bucket.js').then(({ Bucket }) =>
      Bucket.open(this.uri, this.isPatient),
    ));
  }
}

/** S3 cannot rename a folder. So a version's manifest is written last and removed first, and without it the version is not there. */
function isMark(key: string): boolean {
  return basename(key) === MANIFEST_FILE;
}

/** After a failure it starts no more, and it ends only when none is running. */
async function each(
  names: readonly string[],
  work: (name: string) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  await pLimit(AT_ONCE).map(names, async (name) => {
    if (failures.length === 0) await work(name).catch((error: unknown) => failures.push(error));
  });
  if (failures.length > 0) throw failures[0];
}
