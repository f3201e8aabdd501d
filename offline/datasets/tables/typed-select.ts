import { sqlText } from '../../engines/duckdb.js';
import type { ColumnSpec, ColumnType, FileTable } from '../layouts/layout.js';
import { type ColumnStyle, faultSql, guessSql, isPlainSql, trimmed, valueSql } from './cell-sql.js';
import { textColumnOf } from './text-ids.js';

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

const GIVE_UP = `error('a row needs a closer look')`;

/** Spark knows these names too, but for the last. */
export const SQL_TYPES: Record<ColumnType, string> = {
  id: 'BIGINT',
  code: 'STRING',
  integer: 'INTEGER',
  time: 'BIGINT',
  number: 'DOUBLE',
  text: 'STRING',
  verbatim: 'STRING',
  flags: 'STRING',
  terms: 'INTEGER[]',
};

/** Turns raw rows into a table's columns, checking each cell. Text ids await `encodeTextIds`. */
export function typedSelect(
  spec: FileTable,
  raw: RawRows,
  styles: readonly ColumnStyle[] = [],
): string {
  const checks: string[] = [];
  const texts: string[] = [];
  const values: string[] = [];
  const outputs: string[] = [];
  const faults: string[] = [];
  for (const [index, column] of spec.columns.entries()) {
    if (raw.cells[index] === undefined) {
      outputs.push(absentColumn(column));
      continue;
    }
    const [cell, guess, plain, text, value] = ['cell', 'guess', 'plain', 'text', 'value'].map(
      (step) => step + index,
    );
    checks.push(`${isPlainSql(column, cell, guess)} AS ${plain}`);
    texts.push(`CASE WHEN ${plain} THEN NULL ELSE ${trimmed(cell)} END AS ${text}`);
    values.push(`CASE WHEN ${plain} THEN ${guess}
      ELSE ${valueSql(column, text, styles[index] ?? {})} END AS ${value}`);
    const fault = faultSql(column, text);
    faults.push(`CASE WHEN ${value} IS NULL THEN ${fault} END`);
    const header = column.type === 'id' ? raw.headers?.[index] : undefined;
    const isHeader = header ? `${text} = ${sqlText(header.trim())}` : 'false';
    const valueOrThrow = `CASE WHEN ${value} IS NOT NULL THEN ${value}
      WHEN ${fault} IS NOT NULL OR ${isHeader} THEN ${GIVE_UP} END`;
    outputs.push(`${raw.position ? value : valueOrThrow} AS "${column.name}"`);
    if (column.type === 'id') {
      outputs.push(`CASE WHEN ${value} IS NULL THEN ${text} END AS ${textColumnOf(column.name)}`);
    }
  }
  if (raw.position) outputs.push('line', 'span', `coalesce(${faults.join(', ')}) AS fault`);
  // Nested, so that each step is computed once.
  const steps = [checks, texts, values].reduce(
    (inner, step) => `SELECT *, ${step.join(', ')} FROM (${inner})`,
    withGuesses(spec, raw),
  );
  return `SELECT ${outputs.join(', ')} FROM (${steps})`;
}

function withGuesses({ columns }: FileTable, { from, cells, position }: RawRows): string {
  const present = [...columns.keys()].filter((index) => cells[index] !== undefined);
  const named = present.map((index) => `${cells[index]} AS cell${index}`);
  if (position) named.push(`${position.line} AS line`, `${position.span} AS span`);
  const guesses = present.map(
    (index) => `${guessSql(columns[index], `cell${index}`)} AS guess${index}`,
  );
  return `SELECT *, ${guesses.join(', ')} FROM (SELECT ${named.join(', ')} FROM ${from})`;
}

export function absentColumn({ type, name }: ColumnSpec): string {
  return `NULL::${SQL_TYPES[type]} AS "${name}"`;
}
