import { InputError } from '../../common/input-error.js';
import type { BlobStore } from './blob-store.js';
import { checkFiles } from './checked-files.js';
import { DamagedModelError } from './damaged-model-error.js';
import { FolderBlobs } from './folder-blobs.js';
import { FORMAT, type Manifest, type ModelSummary, writeManifest } from './manifest.js';

/** Numbered, so that their order does not depend on anyone's clock. */
const VERSION_NAME = /^\d{6,}-\d{8}T\d{6}Z$/;

/**
 * Immutable model versions, on any kind of storage:
 *
 *     current          the name of the version to serve
 *     versions/NAME/   a manifest and the files that it lists
 */
export class ModelStore {
  readonly root: string;
  private readonly blobs: BlobStore;

  constructor(place: string | BlobStore) {
    this.blobs = typeof place === 'string' ? new FolderBlobs(place) : place;
    this.root = this.blobs.locate();
  }

  folderOf(version: string): string {
    return this.blobs.locate(`versions/${version}`);
  }

  /** Whether training has ever published here. */
  async hasModel(): Promise<boolean> {
    return (await this.blobs.readText('current')) !== undefined;
  }

  async currentVersion(): Promise<string> {
    const version = (await this.blobs.readText('current'))?.trim();
    if (version === undefined) {
      throw new InputError(
        `${this.root} holds no model. Make one with: usher train --data PATH --out ${this.root}`,
      );
    }
    if (VERSION_NAME.test(version)) return version;
    throw new DamagedModelError(this.blobs.locate('current'), 'it names no version');
  }

  /** Oldest first. */
  async versions(): Promise<string[]> {
    const names = (await this.blobs.list('versions')).filter((name) => VERSION_NAME.test(name));
    return names.sort((a, b) => parseInt(a) - parseInt(b));
  }

  /** Lets `write` fill a new folder, and makes that the current version. A failure changes nothing. */
  async publish(write: (folder: string) => Promise<ModelSummary>, keep: number): Promise<Manifest> {
    const { blobs } = this;
    await blobs.create().catch(({ message }: Error) => {
      throw new InputError(`Cannot write a model to ${this.root}: ${message}`);
    });
    return blobs.withDraft(async (folder) => {
      const summary = await write(folder);
      const files = await checkFiles(folder);
      return blobs.withLock(async () => {
        const earlier = await this.versions();
        const trainedAt = new Date().toISOString();
        const number = String(parseInt(earlier.at(-1) ?? '0') + 1).padStart(6, '0');
        const version = `${number}-${trainedAt.replace(/[-:]|\.\d+/g, '')}`;
        const manifest = { format: FORMAT, version, trainedAt, ...summary, files };
        await writeManifest(folder, manifest);
        await blobs.commit(folder, `versions/${version}`);
        await blobs.replaceText('current', `${version}\n`);
        for (const old of [...earlier, version].slice(0, -keep)) {
          await blobs.remove(`versions/${old}`);
        }
        return manifest;
      });
    });
  }

  /** Makes the version that `choose` picks the current one, with no other writer in between. */
  switchTo(choose: () => Promise<string>): Promise<string> {
    return this.blobs.withLock(async () => {
      const version = await choose();
      await this.blobs.replaceText('current', `${version}\n`);
      return version;
    });
  }
}
