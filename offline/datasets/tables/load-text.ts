import { rm } from 'node:fs/promises';
import { sqlText } from '../../engines/duckdb.js';
import type { FileTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import type { PlainFile } from '../sources/unpack.js';
import { detectDialect, type Dialect } from '../text/detect-dialect.js';
import { LINE_MARK, mendText } from '../text/mend-text.js';
import { MAX_LINE_BYTES, wideEncoding } from '../text/read-lines.js';
import { absentColumnWarnings } from './absent-columns.js';
import { settleBadRows, type SkippedRows } from './bad-rows.js';
import { createCheckedTable, tryCleanTable } from './create-table.js';
import { directRows, mendedRows } from './raw-rows.js';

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

async function loadMended(
  table: string,
  spec: FileTable,
  file: PlainFile,
  dialect: Dialect,
  context: ReadContext,
): Promise<SkippedRows | undefined> {
  const { database, scratch, progress } = context;
  const path = scratch.newPath();
  const { lineCount, legacyLine } = await mendText(file, dialect, path);
  if (legacyLine && !spec.latin1) {
    progress.warn(`${file.label}, line ${legacyLine}: not UTF-8, so read as Windows-1252.`);
  }
  await database.run('DROP TABLE IF EXISTS reject_errors; DROP TABLE IF EXISTS reject_scans');
  await createCheckedTable(
    database,
    table,
    spec,
    mendedRows(path, dialect, true),
    mendedRows(path, dialect, false),
  );
  await database.run(
    `CREATE OR REPLACE TABLE bad_rows AS SELECT line, fault FROM ${table} WHERE fault IS NOT NULL`,
  );

  // Every line must be part of a row or be reported, whatever DuckDB did to get past a fault.
  const contents = numberedLines(path, dialect);
  if ((await database.number(`SELECT sum(span) FROM ${table}`)) !== lineCount) {
    await database.run(`INSERT INTO bad_rows ${unreadLines(table, contents, dialect)}`);
  }
  const skipped = await settleBadRows(table, file, contents, context);
  await rm(path);
  return skipped;
}

function numberedLines(path: string, { delimiter }: Dialect): string {
  const end = `strpos(whole, ${sqlText(delimiter)})`;
  return String.raw`SELECT whole[2:${end} - 1]::UINTEGER AS line, whole[${end} + ${delimiter.length}:] AS content
    FROM read_csv(${sqlText(path)}, auto_detect = false, header = false, delim = '${LINE_MARK.repeat(4)}', quote = '',
      escape = '', new_line = '\n', columns = {whole: 'VARCHAR'}, max_line_size = ${4 * MAX_LINE_BYTES})
    WHERE whole IS NOT NULL`;
}

function unreadLines(table: string, contents: string, { width }: Dialect): string {
  const quoting = `'a quotation mark is not closed, or text follows the closing one'`;
  return String.raw`
    WITH lines AS (${contents}),
    continued AS (
      SELECT later.line FROM lines AS later JOIN (
        SELECT line, span, (SELECT min(line) FROM ${table} AS next WHERE next.line > this.line) AS next_line
        FROM ${table} AS this WHERE span > 1) AS start
      ON later.line > start.line AND later.line < coalesce(start.next_line, 4294967295)
      QUALIFY row_number() OVER (PARTITION BY start.line ORDER BY later.line) < start.span),
    causes AS (
      SELECT try_cast(regexp_extract(csv_line, '${LINE_MARK}(\d+)', 1) AS UINTEGER) AS line,
        max(CASE error_type
          WHEN 'TOO MANY COLUMNS' THEN 'the row has more than the expected ${width} columns'
          WHEN 'MISSING COLUMNS' THEN 'the row has fewer than the expected ${width} columns' END) AS fault
      FROM reject_errors GROUP BY ALL)
    SELECT line, coalesce(fault, ${quoting})
    FROM lines ANTI JOIN ${table} USING (line) ANTI JOIN continued USING (line) LEFT JOIN causes USING (line)`;
}
