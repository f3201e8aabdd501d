import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { PlainFile } from '../sources/unpack.js';
import { detectDialect } from '../text/detect-dialect.js';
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

  if (firstLine === 1 && !spec.check) {
    const { columns, rows } = context.uses?.[table] ?? {};
    const isUsed = (_: unknown, at: number): boolean =>
      columns?.includes(spec.columns[at].name) ?? true;
    // The words of a spaced line are known only by their places among all.
    const [used, own] = dialect.spaced
      ? [spec, dialect]
      : [
          { ...spec, columns: spec.columns.filter(isUsed) },
          { ...dialect, fields: fields.filter(isUsed) },
        ];
    if (await tryPlainTable(database, table, used, file.path, own)) return;
    if (await tryCleanTable(database, table, used, directRows(file.path, own), rows)) return;
  }
  return loadMended(table, spec, file, dialect, context);
}
