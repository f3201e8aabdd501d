import { rm } from 'node:fs/promises';
import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile } from '../sources/source.js';
import { unpack } from '../sources/unpack.js';
import type { SkippedRows } from './bad-rows.js';
import { oddValueWarnings } from './doubts.js';
import { loadParquet } from './load-parquet.js';
import { loadText } from './load-text.js';

/** Makes a table from its file, with the rows in the file's order. */
export async function loadFile(
  table: string,
  spec: FileTable,
  packed: DataFile,
  context: ReadContext,
): Promise<SkippedRows | undefined> {
  const file = await unpack(packed, context);
  try {
    const load = file.kind === 'parquet' ? loadParquet : loadText;
    const skipped = await load(table, spec, file, context);
    for (const warning of await oddValueWarnings(context.database, table, spec, file.label)) {
      context.progress.warn(warning);
    }
    return skipped;
  } finally {
    await rm(file.path);
  }
}
