import { sqlText } from '../../engines/duckdb.js';
import type { ColumnSpec, FileTable } from '../layouts/layout.js';
import { type ColumnStyle, faultSql, guessSql, trimmed, valueSql } from './cell-sql.js';
import { textColumnOf } from './text-ids.js';

/** The error by which a reading without `textIds` asks for one with them. */
export const TEXT_ID_SIGNAL = 'usher: an id is text';
export const BAD_ROW_SIGNAL = 'usher: a row is bad';

/** A file's cells, as text. */
export interface RawRows {
  /** What follows FROM. */
  readonly from: string;
  /** For each column of the table, the SQL of its cell, if the file has it. */
  readonly cells: readonly (string | undefined)[];
  /** For each column, its header. A row that repeats it is not data. */
  readonly headers?: readonly (string | undefined)[];
  /** SQL for the row's first line and its number of lines. With it, faults are kept, not thrown. */
  readonly position?: { readonly line: string; readonly span: string };
}

export interface Reading {
  /** Without this, ids must be integers, which saves a column of text for each. */
  readonly textIds: boolean;
  readonly styles?: readonly ColumnStyle[];
}

const SQL_TYPES = {
  id: 'BIGINT',
  time: 'BIGINT',
  number: 'DOUBLE',
  text: 'VARCHAR',
  verbatim: 'VARCHAR',
  flags: 'VARCHAR',
};

/** The query that turns raw rows into a table's columns, and checks every cell. */
export function typedSelect(spec: FileTable, raw: RawRows, { textIds, styles }: Reading): string {
  const cells = raw.position
    ? [`${raw.position.line} AS line`, `${raw.position.span} AS span`]
    : [];
  const guesses: string[] = [];
  const values: string[] = [];
  const outputs: string[] = [];
  const faults: string[] = [];

  for (const [index, column] of spec.columns.entries()) {
    const [cell, guess, value] = [`cell${index}`, `guess${index}`, `value${index}`];
    if (raw.cells[index] === undefined) {
      outputs.push(`${column.fallback ?? 'NULL'}::${SQL_TYPES[column.type]} AS "${column.name}"`);
      continue;
    }
    cells.push(`${raw.cells[index]} AS ${cell}`);
    guesses.push(`${guessSql(column, cell)} AS ${guess}`);
    values.push(`${valueSql(column, cell, guess, styles?.[index] ?? {})} AS ${value}`);
    const fault = faultSql(column, cell);
    faults.push(`CASE WHEN ${value} IS NULL THEN ${fault} END`);
    const otherwise = raw.position
      ? 'NULL'
      : orFail(column, cell, fault, textIds, raw.headers?.[index]);
    outputs.push(`coalesce(${value}, ${otherwise})::${SQL_TYPES[column.type]} AS "${column.name}"`);
    if (column.type === 'id' && textIds) {
      outputs.push(
        `CASE WHEN ${value} IS NULL THEN ${trimmed(cell)} END AS ${textColumnOf(column.name)}`,
      );
    }
  }
  if (raw.position) outputs.push('line', 'span', `coalesce(${faults.join(', ')}) AS fault`);

  // Nested, so that each step is computed once.
  return `SELECT ${outputs.join(', ')} FROM (
    SELECT *, ${values.join(', ')} FROM (
      SELECT *, ${guesses.join(', ')} FROM (SELECT ${cells.join(', ')} FROM ${raw.from})))`;
}

function orFail(
  column: ColumnSpec,
  cell: string,
  fault: string,
  textIds: boolean,
  header?: string,
): string {
  const isId = column.type === 'id';
  const isHeader = isId && header ? `${trimmed(cell)} = ${sqlText(header.trim())}` : 'false';
  return `CASE WHEN ${fault} IS NOT NULL OR ${isHeader} THEN error('${BAD_ROW_SIGNAL}')
    ${isId && !textIds ? `ELSE error('${TEXT_ID_SIGNAL}')` : ''} END`;
}
