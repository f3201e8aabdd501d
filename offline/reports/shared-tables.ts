import type { Dataset } from '../datasets/dataset.js';

/** A step that several reports share. It is made once for a data set, when first asked for. */
export interface SharedTable {
  /** Canonical tables, or other shared ones. */
  readonly needs: readonly string[];
  readonly create: (dataset: Dataset) => Promise<void>;
}

export const SHARED_TABLES: ReadonlyMap<string, SharedTable> = new Map([]);
