import type { DuckDb } from '../../engines/duckdb.js';
import type { FileTable } from '../layouts/layout.js';
import { type ColumnStyle, isDecimalComma, trimmed } from './cell-sql.js';
import { dateStyleSql } from './time-sql.js';
import { BAD_ROW_SIGNAL, type RawRows, TEXT_ID_SIGNAL, typedSelect } from './typed-select.js';

/** The fast path: one pass that gives up at the first thing amiss. Says whether it got through. */
export async function tryCleanTable(
  database: DuckDb,
  table: string,
  spec: FileTable,
  raw: RawRows,
): Promise<boolean> {
  for (const textIds of [false, true]) {
    try {
      await database.run(
        `CREATE OR REPLACE TABLE ${table} AS ${typedSelect(spec, raw, { textIds })}`,
      );
      return true;
    } catch (error) {
      const { message } = error as Error;
      if (message.includes(BAD_ROW_SIGNAL) || message.startsWith('Invalid Input Error')) {
        if (!message.includes(TEXT_ID_SIGNAL)) return false;
      } else throw error;
    }
  }
  return false;
}

/** Reads every row, good or bad, and adds the columns `line`, `span` and `fault`. */
export async function createCheckedTable(
  database: DuckDb,
  table: string,
  spec: FileTable,
  raw: RawRows,
  rawForStyles = raw,
): Promise<void> {
  const styles = await columnStyles(database, spec, rawForStyles);
  await database.run(
    `CREATE OR REPLACE TABLE ${table} AS ${typedSelect(spec, raw, { textIds: true, styles })}`,
  );
}

async function columnStyles(
  database: DuckDb,
  spec: FileTable,
  raw: RawRows,
): Promise<ColumnStyle[]> {
  const styles = spec.columns.map(({ type }, index) => {
    const cell = raw.cells[index];
    if (cell && type === 'time') return `{dates: ${dateStyleSql(trimmed(cell))}}`;
    if (cell && type === 'number') {
      return `{decimalCommas: bool_or(CASE WHEN contains(${cell}, ',') THEN ${isDecimalComma(cell)} END)}`;
    }
    return 'NULL';
  });
  const [row] = await database.rows<Record<string, ColumnStyle | null>>(
    `SELECT count(*), ${styles.map((sql, index) => `${sql} AS style${index}`).join(', ')} FROM ${raw.from}`,
  );
  return styles.map((_, index) => row[`style${index}`] ?? {});
}
