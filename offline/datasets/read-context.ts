import type { DuckDb } from '../engines/duckdb.js';
import type { Progress } from '../progress.js';
import type { ColumnNames } from './dataset-options.js';
import type { ScratchFolder } from './scratch-folder.js';

/** What every step of reading shares: the options with their defaults, and the workspace. */
export interface ReadContext {
  readonly database: DuckDb;
  readonly scratch: ScratchFolder;
  readonly progress: Progress;
  readonly skipBadRows: boolean;
  readonly columns: ColumnNames;
  readonly inPlace: boolean;
  readonly varFolder: string;
  readonly maxUnpackedBytes: number;
}
