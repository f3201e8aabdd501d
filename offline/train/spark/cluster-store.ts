import { InputError } from '../../../common/input-error.js';
import { type Manifest, type ModelSummary } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { checkFiles, sealVersion, versionsAmong } from '../../../models/store/versions.js';
import { ScratchFolder } from '../../../common/scratch-folder.js';
import { type ClusterFiles, localPathOf, uriOf } from '../../engines/spark/files.js';

type Publisher = Pick<ModelStore, 'publish'>;

/** The store at a path or URI, checked for writing before any work is spent. */
export async function openStore(files: ClusterFiles, place: string): Promise<Publisher> {
  const path = localPathOf(place);
  const store = path === undefined ? new ClusterStore(files, uriOf(place)) : new ModelStore(path);
  await store.create();
  return store;
}

/** A `ModelStore` on a file system that only Spark reaches. It has no lock: train one at a time. */
class ClusterStore implements Publisher {
  private readonly staging: string;

  constructor(
    private readonly files: ClusterFiles,
    private readonly root: string,
  ) {
    // Always the same, so that the next training clears what Ctrl-C has left.
    this.staging = `${root}/staging/upload`;
  }

  async create(): Promise<void> {
    try {
      await this.files.remove(this.staging);
      await this.files.putText('', this.staging);
      await this.files.remove(this.staging);
    } catch (error) {
      throw new InputError(`Cannot write a model to ${this.root}: ${(error as Error).message}`);
    }
  }

  async publish(write: (folder: string) => Promise<ModelSummary>, keep: number): Promise<Manifest> {
    const { files, root, staging } = this;
    const scratch = new ScratchFolder();
    try {
      const summary = await write(scratch.path);
      const checks = await checkFiles(scratch.path);
      const earlier = versionsAmong(
        ((await files.list(`${root}/versions`)) ?? []).map(({ name }) => name),
      );
      const manifest = await sealVersion(scratch.path, summary, checks, earlier);
      await files.put(scratch.path, staging);
      await files.move(staging, `${root}/versions/${manifest.version}`);
      await files.putText(`${manifest.version}\n`, `${root}/current`);
      for (const version of [...earlier, manifest.version].slice(0, -keep)) {
        await files.remove(`${root}/versions/${version}`);
      }
      return manifest;
    } finally {
      scratch.remove();
      await files.remove(staging).catch(() => undefined);
    }
  }
}
