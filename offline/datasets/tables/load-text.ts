import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { PlainFile } from '../sources/unpack.js';
import { detectDialect } from '../text/detect-dialect.js';
import { wideEncoding } from '../text/read-lines.js';
import { absentColumnWarnings } from './warnings.js';
import { tryCleanTable } from './create-table.js';
import { loadMended } from './load-mended.js';
import { tryPlainTable } from './load-plain.js';
import { directRows } from './raw-rows.js';

/** Reads a file by the fastest path that gets through. Only an irregular one is mended first. */
export async function loadText(
  table: string,
  spec: FileTable,
  file: PlainFile,
  context: ReadContext,
): Promise<void> {
  const { database, progress } = context;
  const dialect = await detectDialect(file, spec, context.columns);
  if (!dialect) {
    const cells = spec.columns.map(() => 'NULL::VARCHAR');
    await tryCleanTable(database, table, spec, { from: 'range(0)', cells });
    progress.warn(`${file.label} is empty.`);
    return;
  }
  const { fields, header, firstLine, titleLine } = dialect;
  for (const warning of absentColumnWarnings(file.label, spec, fields, header?.cells))
    progress.warn(warning);
  if (titleLine)
    progress.warn(`${file.label}: the text above line ${firstLine} is taken as a title.`);

  if (firstLine === 1 && !spec.check && !(await wideEncoding(file))) {
    if (await tryPlainTable(database, table, spec, file.path, dialect)) return;
    if (await tryCleanTable(database, table, spec, directRows(file.path, dialect))) return;
  }
  return loadMended(table, spec, file, dialect, context);
}
