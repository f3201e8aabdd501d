import { randomBytes } from 'node:crypto';
import {
  access,
  constants,
  mkdir,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { InputError } from '../../common/input-error.js';
import { isMissing, syncPath } from './checked-files.js';
import { DamagedModelError } from './damaged-model-error.js';
import type { Manifest, ModelSummary } from './manifest.js';
import { checkFiles, sealVersion, VERSION_NAME, versionsAmong } from './versions.js';

const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

/**
 * A folder of immutable model versions:
 *
 *     current          the name of the version to serve
 *     versions/NAME/   a manifest and the files that it lists
 *     staging/         versions still being written
 */
export class ModelStore {
  private readonly pointer: string;

  constructor(readonly root: string) {
    this.pointer = join(root, 'current');
  }

  folderOf(version: string): string {
    return join(this.root, 'versions', version);
  }

  /** Whether training has ever published here. */
  hasModel(): Promise<boolean> {
    return stat(this.pointer).then(
      () => true,
      (error: unknown) => !isMissing(error),
    );
  }

  async currentVersion(): Promise<string> {
    const text = await readFile(this.pointer, 'utf8').catch((error: unknown) => {
      if (!isMissing(error)) throw error;
      throw new InputError(
        `${this.root} holds no model. Make one with: usher train --data PATH --out ${this.root}`,
      );
    });
    const version = text.trim();
    if (!VERSION_NAME.test(version))
      throw new DamagedModelError(this.pointer, 'it names no version');
    return version;
  }

  /** Oldest first. */
  async versions(): Promise<string[]> {
    const names = await readdir(join(this.root, 'versions')).catch((error: unknown) => {
      if (!isMissing(error)) throw error;
      return [];
    });
    return versionsAmong(names);
  }

  /** Makes the store's folders, where they are missing. */
  async create(): Promise<void> {
    try {
      for (const name of ['staging', 'versions'])
        await mkdir(join(this.root, name), { recursive: true });
      await access(join(this.root, 'staging'), constants.W_OK);
    } catch (error) {
      throw new InputError(`Cannot write a model to ${this.root}: ${(error as Error).message}`);
    }
  }

  /** Lets `write` fill a new folder, and makes that the current version. A failure changes nothing. */
  async publish(write: (folder: string) => Promise<ModelSummary>, keep: number): Promise<Manifest> {
    await this.create();
    const folder = join(this.root, 'staging', randomBytes(8).toString('hex'));
    await mkdir(folder);
    try {
      const summary = await write(folder);
      const files = await checkFiles(folder);
      return await this.locked(async () => {
        const manifest = await sealVersion(folder, summary, files, await this.versions());
        const { version } = manifest;
        await rename(folder, this.folderOf(version));
        await syncPath(join(this.root, 'versions'));
        await this.point(version);
        await this.prune(keep);
        return manifest;
      });
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Makes the version that `choose` picks the current one, with no other writer in between. */
  switchTo(choose: () => Promise<string>): Promise<string> {
    return this.locked(async () => {
      const version = await choose();
      await this.point(version);
      return version;
    });
  }

  private async point(version: string): Promise<void> {
    const draft = `${this.pointer}.new`;
    await writeFile(draft, `${version}\n`, { flush: true });
    await rename(draft, this.pointer);
    await syncPath(this.root);
  }

  private async prune(keep: number): Promise<void> {
    const doomed = (await this.versions()).slice(0, -keep).map((version) => this.folderOf(version));
    for (const name of await readdir(join(this.root, 'staging'))) {
      const folder = join(this.root, 'staging', name);
      // Another trainer may remove its own folder at any moment.
      const found = await stat(folder).catch(() => undefined);
      if (found && Date.now() - found.mtimeMs > ABANDONED_AFTER_MS) doomed.push(folder);
    }
    for (const folder of doomed) await rm(folder, { recursive: true, force: true });
  }

  private async locked<T>(work: () => Promise<T>): Promise<T> {
    const release = await lockfile.lock(this.root, {
      lockfilePath: join(this.root, 'lock'),
      retries: { retries: 600, factor: 1, minTimeout: 100 },
    });
    try {
      return await work();
    } finally {
      await release();
    }
  }
}
