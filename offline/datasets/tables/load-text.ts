import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { PlainFile } from '../sources/unpack.js';
import { detectDialect } from '../text/detect-dialect.js';
import { wideEncoding } from '../text/read-lines.js';
import { absentColumnWarnings } from './absent-columns.js';
import type { SkippedRows } from './bad-rows.js';
import { tryCleanTable } from './create-table.js';
import { loadMended } from './load-mended.js';
import { directRows } from './raw-rows.js';

/** Reads a clean file in one pass. Any other is mended first, and then read row by row. */
export async function loadText(
  table: string,
  spec: FileTable,
  file: PlainFile,
  context: ReadContext,
): Promise<SkippedRows | undefined> {
  const { database, progress } = context;
  const dialect = await detectDialect(file, spec, context.columns);
  if (!dialect) {
    const cells = spec.columns.map(() => 'NULL::VARCHAR');
    await tryCleanTable(database, table, spec, { from: 'range(0)', cells });
    progress.warn(`${file.label} is empty.`);
    return undefined;
  }
  const { fields, header, firstLine, titleLine } = dialect;
  for (const warning of absentColumnWarnings(file.label, spec, fields, header?.cells))
    progress.warn(warning);
  if (titleLine)
    progress.warn(`${file.label}: the text above line ${firstLine} is taken as a title.`);

  const mayBeClean = firstLine === 1 && !(await wideEncoding(file));
  if (mayBeClean && (await tryCleanTable(database, table, spec, directRows(file.path, dialect)))) {
    return undefined;
  }
  return loadMended(table, spec, file, dialect, context);
}
