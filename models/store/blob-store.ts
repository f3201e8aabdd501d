/** Where a model store keeps its files. A key is a relative path, such as `versions/NAME`. */
export interface BlobStore {
  /** A key's path or URI. */
  locate(key?: string): string;
  /** Makes the store where it is missing. Throws if it cannot be written. */
  create(): Promise<void>;
  /** The names directly under a key; none if it is missing. */
  list(key: string): Promise<string[]>;
  /** Undefined if it is missing. */
  readText(key: string): Promise<string | undefined>;
  /** Atomic: a reader gets the old text or the new one, and never a part or nothing. */
  replaceText(key: string, text: string): Promise<void>;
  /** Lends an empty folder on this machine, to fill and then to `commit`. */
  withDraft<T>(work: (folder: string) => Promise<T>): Promise<T>;
  /** For storage that holds its drafts itself: removes those whose writers are gone. */
  removeAbandonedDrafts?(): Promise<void>;
  /** Makes a draft durable under a new key. */
  commit(folder: string, key: string): Promise<void>;
  remove(key: string): Promise<void>;
  /** Runs some work with no other writer in between. Storage that has no lock must keep each writer's files apart. */
  withLock<T>(work: (checkHeld: CheckHeld) => Promise<T>, lock?: OtherLock): Promise<T>;
  /** Lends a folder on this machine with a key's files. */
  withLocalCopy<T>(key: string, work: (folder: string) => Promise<T>): Promise<T>;
  /** For storage that is not this machine's: a small file, without fetching those beside it. */
  readBytes?(key: string): Promise<Uint8Array | undefined>;
}

/** A lock beside that of the writers. */
export interface OtherLock {
  readonly name: string;
  /** With it, the wait for the lock has no limit, and ends when this aborts. */
  readonly signal?: AbortSignal;
}

/** Throws if another writer has taken the lock, as happens to a process that was frozen. */
export type CheckHeld = () => Promise<void>;

export function lostLockError(place: string): Error {
  return new Error(
    `Another writer has taken the lock of ${place}, so nothing was published. Try again.`,
  );
}

/** The storage did not answer, which says nothing about the model in it. */
export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
}

/** Also true of bad credentials or a missing bucket, which somebody may yet mend. */
export function isStoreOutage(error: unknown): boolean {
  return [error, (error as Error).cause].some((one) => one instanceof StoreUnavailableError);
}
