import { InputError } from '../../common/input-error.js';
import { type BlobStore, StoreUnavailableError } from './blob-store.js';
import { dropCached } from './cache.js';
import { checkFiles } from './checked-files.js';
import { DamagedModelError } from './damaged-model-error.js';
import { LogRecords, type LogTie } from './log-records.js';
import {
  FORMAT,
  type Manifest,
  MANIFEST_FILE,
  type ModelSummary,
  parseManifest,
  readManifest,
  writeManifest,
} from './manifest.js';
import { openBlobs } from './open-blobs.js';
import { TrainingRecords } from './training-records.js';

/** Numbered, so that their order does not depend on anyone's clock. */
const VERSION_NAME = /^\d{6,}-\d{8}T\d{6}Z$/;

/**
 * Immutable model versions, on any kind of storage:
 *
 *     current          the name of the version to serve
 *     versions/NAME/   a manifest and the files that it lists
 *     held-back        why the guard did not publish the latest training; empty once one is published
 *     ratings-log      the log that the store belongs to
 *     erasures/        the erasures that it has seen
 *     trainings        what `usher run` has trained, and is to train
 */
export class ModelStore {
  readonly root: string;
  readonly logRecords: LogRecords;
  readonly trainings: TrainingRecords;
  private readonly blobs: BlobStore;

  constructor(place: string | BlobStore) {
    this.blobs = typeof place === 'string' ? openBlobs(place) : place;
    this.root = this.blobs.locate();
    this.logRecords = new LogRecords(this.blobs);
    this.trainings = new TrainingRecords(this.blobs);
  }

  folderOf(version: string): string {
    return this.blobs.locate(`versions/${version}`);
  }

  /** Whether looking at it costs a request. */
  get isRemote(): boolean {
    return this.blobs.readBytes !== undefined;
  }

  /** Lends a folder on this machine that holds a version. */
  withVersion<T>(version: string, work: (folder: string) => Promise<T>): Promise<T> {
    return this.blobs.withLocalCopy(`versions/${version}`, work);
  }

  async manifestOf(version: string): Promise<Manifest> {
    const key = `versions/${version}/${MANIFEST_FILE}`;
    if (!this.blobs.readBytes) return readManifest(this.folderOf(version));
    return parseManifest(await this.blobs.readBytes(key), this.blobs.locate(key));
  }

  /** The log that the store has been trained or served with. Earlier releases noted it only in each manifest. */
  async tiedLog(): Promise<LogTie | undefined> {
    const recorded = await this.logRecords.tie();
    if (recorded !== undefined) return recorded ?? undefined;
    for (const version of (await this.versions()).reverse()) {
      const manifest = await this.manifestOf(version).catch((error: unknown) => {
        if (!(error instanceof DamagedModelError)) throw error;
      });
      if (manifest?.ratingsLog) return { id: manifest.ratingsLog.id };
    }
    return undefined;
  }

  async whyHeldBack(): Promise<string | undefined> {
    return (await this.blobs.readText('held-back'))?.trim() || undefined;
  }

  noteHeldBack(why: string): Promise<void> {
    return this.blobs.withLock(() => this.blobs.replaceText('held-back', `${why}\n`));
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
    return names.sort((a, b) => parseInt(a) - parseInt(b) || (a < b ? -1 : 1));
  }

  /** Makes the store where it is missing. Throws if it cannot be written. */
  create(): Promise<void> {
    return this.blobs.create().catch((error: Error) => {
      if (error instanceof StoreUnavailableError) throw error;
      throw new InputError(`Cannot write a model to ${this.root}: ${error.message}`);
    });
  }

  /** Lets `write` fill a new folder, and makes that the current version. A failure changes nothing. */
  async publish(
    write: (folder: string) => Promise<ModelSummary>,
    keep: number,
    warn: (message: string) => void = () => undefined,
  ): Promise<Manifest> {
    const { blobs } = this;
    await this.create();
    return blobs.withDraft(async (folder) => {
      const summary = await write(folder);
      const files = await checkFiles(folder);
      return blobs.withLock(async (checkHeld) => {
        const earlier = await this.versions();
        const trainedAt = new Date().toISOString();
        const number = String(parseInt(earlier.at(-1) ?? '0') + 1).padStart(6, '0');
        const version = `${number}-${trainedAt.replace(/[-:]|\.\d+/g, '')}`;
        const manifest = { format: FORMAT, version, trainedAt, ...summary, files };
        await writeManifest(folder, manifest);
        await checkHeld();
        await blobs.commit(folder, `versions/${version}`);
        await checkHeld();
        await blobs.replaceText('current', `${version}\n`);
        // The model is published whatever happens now, and the next training tidies up again.
        await this.tidy([...earlier, version].slice(0, -keep)).catch(({ message }: Error) =>
          warn(`${version} is published, but older versions could not be removed: ${message}`),
        );
        return manifest;
      });
    });
  }

  /** Makes the version that `choose` picks the current one, with no other writer in between. */
  switchTo(choose: () => Promise<string>): Promise<string> {
    return this.blobs.withLock(async (checkHeld) => {
      const version = await choose();
      await checkHeld();
      await this.blobs.replaceText('current', `${version}\n`);
      return version;
    });
  }

  /** Removes these versions, unless one has become the current one, and the drafts of killed trainings. */
  async remove(versions: readonly string[]): Promise<void> {
    await this.blobs.removeAbandonedDrafts?.();
    if (versions.length === 0) return;
    await this.blobs.withLock(async () => {
      const current = await this.currentVersion();
      for (const version of versions)
        if (version !== current) await this.blobs.remove(`versions/${version}`);
    });
  }

  /** This machine's copies of earlier versions may hold someone who was erased before this one. */
  async dropCopiesBefore({ version, counts }: Manifest): Promise<void> {
    if (this.isRemote && counts.erasures > 0)
      await dropCached(this.root, (name) => parseInt(name) < parseInt(version));
  }

  private async tidy(unwanted: readonly string[]): Promise<void> {
    if (await this.whyHeldBack()) await this.blobs.replaceText('held-back', '');
    await this.logRecords.mergeErasures();
    for (const old of unwanted) await this.blobs.remove(`versions/${old}`);
  }
}
