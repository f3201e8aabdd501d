import { DUCKDB_MACROS } from '../engines/dialect.js';
import { DuckDb } from '../engines/duckdb.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import type { ColumnNames, DatasetOptions } from './dataset-options.js';
import type { FileTable } from './layouts/layout.js';
import { ScratchFolder } from '../../common/scratch-folder.js';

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

/** `release` frees the database and removes the scratch folder. */
export async function openContext(
  options: DatasetOptions,
): Promise<{ context: ReadContext; release: () => void }> {
  const { threads, memoryLimitBytes } = options;
  const scratch = new ScratchFolder();
  const database = await DuckDb.open({ folder: scratch.path, threads, memoryLimitBytes });
  await database.run(DUCKDB_MACROS.map((macro) => `CREATE MACRO ${macro};`).join('\n'));
  const context = {
    database,
    scratch,
    progress: options.progress ?? silentProgress,
    skipBadRows: options.skipBadRows ?? false,
    columns: options.columns ?? {},
    inPlace: options.inPlace ?? false,
    varFolder: options.varFolder ?? 'var',
    maxUnpackedBytes: options.maxUnpackedBytes ?? 16 * 2 ** 30,
  };
  const release = (): void => {
    database.close();
    scratch.remove();
  };
  return { context, release };
}

/** A table's spec, less the columns that this reading has no use for. */
export function wantedSpec(spec: FileTable, { inPlace }: ReadContext): FileTable {
  return { ...spec, columns: spec.columns.filter(({ unreported }) => !(unreported && inPlace)) };
}
