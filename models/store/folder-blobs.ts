import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { OWNER, ownerHasEnded } from '../../common/owner.js';
import type { BlobStore, CheckHeld, OtherLock } from './blob-store.js';
import { isMissing, syncPath } from './checked-files.js';
import { withFolderLock } from './folder-lock.js';

const HEARTBEAT_MS = 10_000;
/** For the draft of another machine, whose process cannot be seen. */
const ABANDONED_AFTER_MS = 10 * 60_000;

/** A folder on this machine. Drafts lie in `staging/`, so that committing one is a rename. */
export class FolderBlobs implements BlobStore {
  constructor(private readonly root: string) {}

  locate(key?: string): string {
    return key ? join(this.root, key) : this.root;
  }

  async create(): Promise<void> {
    for (const key of ['staging', 'versions'])
      await fs.mkdir(this.locate(key), { recursive: true });
    await fs.access(this.locate('staging'), fs.constants.W_OK);
  }

  async list(key: string): Promise<string[]> {
    return (await fs.readdir(this.locate(key)).catch(ignoreMissing)) ?? [];
  }

  readText(key: string): Promise<string | undefined> {
    return fs.readFile(this.locate(key), 'utf8').catch(ignoreMissing);
  }

  async replaceText(key: string, text: string): Promise<void> {
    const draft = `${this.locate(key)}.${randomUUID()}.new`;
    await fs.mkdir(dirname(draft), { recursive: true });
    try {
      await fs.writeFile(draft, text, { flush: true });
      await this.commit(draft, key);
    } finally {
      await fs.rm(draft, { force: true });
    }
  }

  async removeAbandonedDrafts(): Promise<void> {
    for (const name of await this.list('staging')) {
      // Another trainer may remove its own draft at any moment.
      const found = await fs.stat(this.locate(`staging/${name}`)).catch(ignoreMissing);
      if (found && (ownerHasEnded(name) || Date.now() - found.mtimeMs > ABANDONED_AFTER_MS)) {
        await this.remove(`staging/${name}`);
      }
    }
  }

  async withDraft<T>(work: (folder: string) => Promise<T>): Promise<T> {
    await this.removeAbandonedDrafts();
    const key = `staging/${OWNER}${randomUUID()}`;
    await fs.mkdir(this.locate(key));
    const heartbeat = setInterval(() => {
      fs.utimes(this.locate(key), new Date(), new Date()).catch(() => undefined);
    }, HEARTBEAT_MS);
    return work(this.locate(key)).finally(() => {
      clearInterval(heartbeat);
      return this.remove(key);
    });
  }

  async commit(draft: string, key: string): Promise<void> {
    await syncPath(draft);
    await fs.rename(draft, this.locate(key));
    await syncPath(dirname(this.locate(key)));
  }

  remove(key: string): Promise<void> {
    return fs.rm(this.locate(key), { recursive: true, force: true });
  }

  withLock<T>(work: (checkHeld: CheckHeld) => Promise<T>, lock?: OtherLock): Promise<T> {
    return withFolderLock(this.root, work, lock?.signal && Infinity, lock);
  }

  withLocalCopy<T>(key: string, work: (folder: string) => Promise<T>): Promise<T> {
    return work(this.locate(key));
  }
}

function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}
