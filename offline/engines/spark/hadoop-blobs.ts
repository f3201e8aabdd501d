import { withScratchFolder } from '../../../common/scratch-folder.js';
import type { BlobStore, CheckHeld } from '../../../models/store/blob-store.js';
import type { ClusterFiles } from './files.js';

const LONGEST_TEXT = 4096;

/** A file system that only Spark reaches. It has no lock, so train one model at a time. */
export class HadoopBlobs implements BlobStore {
  /** Always the same, so that the next training clears what Ctrl-C has left. */
  private readonly staging: string;

  constructor(
    private readonly files: ClusterFiles,
    private readonly root: string,
  ) {
    this.staging = this.locate('staging/upload');
  }

  locate(key?: string): string {
    return key ? `${this.root}/${key}` : this.root;
  }

  async create(): Promise<void> {
    await this.files.remove(this.staging);
    await this.files.putText('', this.staging);
    await this.files.remove(this.staging);
  }

  async list(key: string): Promise<string[]> {
    return (await this.files.list(this.locate(key)))?.map(({ name }) => name) ?? [];
  }

  async readText(key: string): Promise<string | undefined> {
    if (!(await this.files.isFile(this.locate(key)))) return undefined;
    return String(await this.files.head(this.locate(key), LONGEST_TEXT));
  }

  replaceText(key: string, text: string): Promise<void> {
    return this.files.putText(text, this.locate(key));
  }

  withDraft = withScratchFolder;

  async commit(folder: string, key: string): Promise<void> {
    try {
      await this.files.put(folder, this.staging);
      await this.files.move(this.staging, this.locate(key));
    } finally {
      await this.files.remove(this.staging).catch(() => undefined);
    }
  }

  remove(key: string): Promise<void> {
    return this.files.remove(this.locate(key));
  }

  withLock<T>(work: (checkHeld: CheckHeld) => Promise<T>): Promise<T> {
    return work(() => Promise.resolve());
  }
}
