import { DuckDb } from '../engines/duckdb.js';
import { silentProgress } from '../progress.js';
import { planConverted } from './converted/read-converted.js';
import type { DatasetOptions } from './dataset-options.js';
import { Dataset } from './dataset.js';
import { matchLayout } from './layouts/match-layout.js';
import type { ReadContext } from './read-context.js';
import { ScratchFolder } from './scratch-folder.js';
import { openSource } from './sources/open-source.js';
import type { Source } from './sources/source.js';

export type { Dataset, DatasetOptions };

/** Opens a folder, a zip, a lone ratings file or a MovieLens release. No table is read yet. */
export async function openDataset(source: string, options: DatasetOptions = {}): Promise<Dataset> {
  const { threads, memoryLimitBytes } = options;
  const scratch = new ScratchFolder();
  let database: DuckDb | undefined;
  let files: Source | undefined;
  const release = (): void => {
    files?.close?.();
    database?.close();
    scratch.remove();
  };
  try {
    database = await DuckDb.open({ folder: scratch.path, threads, memoryLimitBytes });
    const context: ReadContext = {
      database,
      scratch,
      progress: options.progress ?? silentProgress,
      skipBadRows: options.skipBadRows ?? false,
      columns: options.columns ?? {},
      inPlace: options.inPlace ?? false,
      varFolder: options.varFolder ?? 'var',
      maxUnpackedBytes: options.maxUnpackedBytes ?? 16 * 2 ** 30,
    };
    files = await openSource(source, context);
    const plans = (await planConverted(files, context)) ?? (await matchLayout(files, context));
    return new Dataset(source, plans, context, release);
  } catch (error) {
    release();
    throw error;
  }
}
