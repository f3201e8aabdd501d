import { DUCKDB_MACROS } from '../engines/dialect.js';
import { DuckDb } from '../engines/duckdb.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { checkEncoding } from '../../common/text-encoding.js';
import {
  type ColumnNames,
  type DatasetOptions,
  type ReadingOptions,
  readingOptionsOf,
} from './dataset-options.js';
import type { Findings } from './sniffer/findings.js';
import type { FileTable } from './layouts/layout.js';
import { ScratchFolder } from '../../common/scratch-folder.js';

/** What every step of reading shares: the options with their defaults, and the workspace. */
export interface ReadContext extends ReadingOptions, Pick<DatasetOptions, 'ratingScale' | 'uses'> {
  /** Grows as the files are sniffed and read. */
  readonly findings: Findings;
  readonly database: DuckDb;
  readonly scratch: ScratchFolder;
  readonly progress: Progress;
  /** Unlike `progress.warn`, this repeats itself, and adds nothing to the findings. */
  readonly warnEveryTime: (message: string) => void;
  readonly skipBadRows: boolean;
  readonly columns: ColumnNames;
  readonly inPlace: boolean;
  readonly withRowPlaces: boolean;
  readonly ordered: boolean;
  readonly varFolder: string;
  readonly maxUnpackedBytes: number;
  /** What is still to be closed, in order: any open source, the database, the scratch folder. */
  readonly closers: (() => void)[];
}

/** Gives `open` a new context. If it fails the context is released, and else its result owns it. */
export async function openInContext<T>(
  options: DatasetOptions,
  open: (context: ReadContext) => Promise<T>,
): Promise<T> {
  const { threads, memoryLimitBytes, encoding, ratingScale, progress = silentProgress } = options;
  checkEncoding(encoding);
  const findings: Findings = { files: [], encodings: {}, warnings: [] };
  // A file may be read twice, to find the lines of its bad rows.
  const warn = (message: string): void => {
    if (findings.warnings.includes(message)) return;
    findings.warnings.push(message);
    progress.warn(message);
  };
  const scratch = new ScratchFolder();
  const database = await DuckDb.open({ folder: scratch.path, threads, memoryLimitBytes });
  await database.run(DUCKDB_MACROS.map((macro) => `CREATE MACRO ${macro};`).join('\n'));
  const context = {
    database,
    scratch,
    ...readingOptionsOf(options),
    ratingScale,
    // Which rows are skipped must not depend on the report.
    uses: options.skipBadRows ? undefined : options.uses,
    findings,
    progress: { stage: (name, work) => progress.stage(name, work), warn } satisfies Progress,
    warnEveryTime: (message: string) => progress.warn(message),
    skipBadRows: options.skipBadRows ?? false,
    columns: options.columns ?? {},
    inPlace: options.inPlace ?? false,
    withRowPlaces: options.withRowPlaces ?? false,
    ordered: options.ordered ?? false,
    varFolder: options.varFolder ?? 'var',
    maxUnpackedBytes: options.maxUnpackedBytes ?? 16 * 2 ** 30,
    closers: [() => database.close(), () => scratch.remove()],
  };
  return open(context).catch((error: unknown) => {
    release(context);
    throw error;
  });
}

export function release({ closers }: ReadContext): void {
  for (const close of closers.splice(0)) close();
}

export function needsRowPlaces(table: string, { withRowPlaces }: ReadContext): boolean {
  return withRowPlaces && table === 'ratings';
}

/** A table's spec, less the columns that this reading has no use for. */
export function wantedSpec(spec: FileTable, { inPlace }: ReadContext): FileTable {
  return { ...spec, columns: spec.columns.filter(({ unreported }) => !(unreported && inPlace)) };
}
