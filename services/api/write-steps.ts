import type { NewEntry } from '../ratings/batch-text.js';

/** What a write needs if it depends on the catalogue. The routes and the library each have their own. */
export interface WriteSteps {
  /** Resolves once the catalogue shows all that the log holds. */
  catchUp(): Promise<unknown>;
  /** Whether the write was stored before, under the same key. */
  isRetry(): Promise<boolean>;
  store(entries: readonly NewEntry[]): Promise<unknown>;
  /** For entries that a retry may not repeat exactly, and that so go without the key. */
  storeBefore(entries: readonly NewEntry[]): Promise<unknown>;
}
