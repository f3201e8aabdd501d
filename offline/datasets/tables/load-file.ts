import { rm } from 'node:fs/promises';
import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile } from '../sources/source.js';
import { unpack } from '../sources/unpack.js';
import type { SkippedRows } from './bad-rows.js';
import { oddValueWarnings } from './doubts.js';
import { loadParquet } from './load-parquet.js';
import { loadText } from './load-text.js';

/** Makes a table from its files, with the rows in their order. */
export async function loadFiles(
  table: string,
  fullSpec: FileTable,
  files: readonly DataFile[],
  context: ReadContext,
): Promise<SkippedRows[]> {
  const columns = fullSpec.columns.filter(({ unreported }) => !(unreported && context.inPlace));
  const spec = { ...fullSpec, columns };
  const parts = files.length > 1 ? files.map((_, index) => `${table}_part${index}`) : [table];
  const skipped = [];
  for (const [index, part] of parts.entries()) {
    skipped.push(await loadFile(part, spec, files[index], context));
  }
  if (parts.length > 1) {
    // By name, because a part that took the plain path has no columns for text ids.
    const whole = parts.map((part) => `FROM ${part}`).join(' UNION ALL BY NAME ');
    await context.database.run(`CREATE OR REPLACE TABLE ${table} AS ${whole}`);
    for (const part of parts) await context.database.run(`DROP TABLE ${part}`);
  }
  return skipped.filter((rows) => rows !== undefined);
}

async function loadFile(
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
