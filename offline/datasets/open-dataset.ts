import { planConverted } from './converted/read-converted.js';
import type { DatasetOptions } from './dataset-options.js';
import { DuckDbDataset } from './duckdb-dataset.js';
import { matchLayout } from './layouts/match-layout.js';
import { openContext } from './read-context.js';
import { openSource } from './sources/open-source.js';
import type { Source } from './sources/source.js';

export type { DuckDbDataset, DatasetOptions };

/** Opens a folder, a zip, a lone ratings file or a MovieLens release. No table is read yet. */
export async function openDataset(
  source: string,
  options: DatasetOptions = {},
): Promise<DuckDbDataset> {
  const { context, release: releaseContext } = await openContext(options);
  let files: Source | undefined;
  const release = (): void => {
    files?.close?.();
    releaseContext();
  };
  try {
    files = await openSource(source, context);
    const plans = (await planConverted(files, context)) ?? (await matchLayout(files, context));
    return new DuckDbDataset(source, plans, context, release);
  } catch (error) {
    release();
    throw error;
  }
}
