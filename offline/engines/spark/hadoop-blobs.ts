import { randomUUID } from 'node:crypto';
import { OWNER, ownerHasEnded } from '../../../common/owner.js';
import { withScratchFile, withScratchFolder } from '../../../common/scratch-folder.js';
import type { BlobStore, CheckHeld } from '../../../models/store/blob-store.js';
import type { ClusterFiles } from './files.js';

const LONGEST_FILE = 2 ** 30;
/** For the upload of another machine, whose process cannot be seen. */
const ABANDONED_AFTER_MS = 3600_000;

/** A file system that only Spark reaches. It has no lock, so each writer uploads to a folder of its own, and the last to end is current. */
export class HadoopBlobs implements BlobStore {
  constructor(
    private readonly files: ClusterFiles,
    private readonly root: string,
  ) {}

  locate(key?: string): string {
    return key ? `${this.root}/${key}` : this.root;
  }

  async create(): Promise<void> {
    for (const name of await this.list('staging')) {
      const startedAt = Number(/^\d+/.exec(name)?.[0] ?? 0);
      if (ownerHasEnded(name) || Date.now() - startedAt > ABANDONED_AFTER_MS)
        await this.remove(`staging/${name}`);
    }
    const probe = this.newUpload();
    await this.files.putText('', probe);
    await this.files.remove(probe);
  }

  async list(key: string): Promise<string[]> {
    return (await this.files.list(this.locate(key)))?.map(({ name }) => name) ?? [];
  }

  async readText(key: string): Promise<string | undefined> {
    return (await this.readBytes(key))?.toString();
  }

  async readBytes(key: string): Promise<Buffer | undefined> {
    if (!(await this.files.isFile(this.locate(key)))) return undefined;
    return this.files.head(this.locate(key), LONGEST_FILE);
  }

  replaceText(key: string, text: string): Promise<void> {
    return this.files.putText(text, this.locate(key));
  }

  withDraft = withScratchFolder;

  async commit(folder: string, key: string): Promise<void> {
    const upload = this.newUpload();
    try {
      await this.files.put(folder, upload);
      await this.files.move(upload, this.locate(key));
    } finally {
      await this.files.remove(upload).catch(() => undefined);
    }
  }

  remove(key: string): Promise<void> {
    return this.files.remove(this.locate(key));
  }

  withLock<T>(work: (checkHeld: CheckHeld) => Promise<T>): Promise<T> {
    return work(() => Promise.resolve());
  }

  withLocalCopy<T>(key: string, work: (folder: string) => Promise<T>): Promise<T> {
    return withScratchFile(async (folder) => {
      await this.files.get(this.locate(key), folder);
      return work(folder);
    });
  }

  private newUpload(): string {
    return this.locate(`staging/${Date.now()}-${OWNER}${randomUUID()}`);
  }
}
