import { InputError } from '../../../common/input-error.js';
import { cellsOf, DELIMITERS, EMPTY_ROW } from '../../../common/split-table.js';
import type { ColumnNames } from '../dataset-options.js';
import type { FileTable } from '../layouts/layout.js';
import type { PlainFile } from '../sources/unpack.js';
import {
  type FieldIndexes,
  givenName,
  matchHeader,
  missingColumns,
  namesMostColumns,
  requireHeader,
} from './match-header.js';
import { readLines } from './read-lines.js';

const SAMPLE_LINES = 40;
const NUMBER = /^\s*[+-]?\d+([.,]\d+)?\s*$/;

export interface Dialect {
  readonly delimiter: string;
  /** Empty where quotation marks are ordinary text. */
  readonly quote: string;
  /** The line of the header or, without one, of the first row. */
  readonly firstLine: number;
  /** The first line above that which is not empty. */
  readonly titleLine?: number;
  readonly header?: { readonly text: string; readonly cells: readonly string[] };
  /** The fields in a row; with `hasRest`, the least number. */
  readonly width: number;
  readonly hasRest: boolean;
  readonly fields: FieldIndexes;
  readonly nullMark?: string;
  /** A line is one field, and `fields` count its words. */
  readonly spaced?: boolean;
  /** What is wrong with a row of another width, where that says more than the width. */
  readonly widthFault?: string;
  /** The cells of one row near the top. */
  readonly sampleRow?: readonly string[];
}

interface Row {
  readonly line: number;
  readonly text: string;
  readonly delimiter: string;
  readonly quote: string;
  readonly cells: readonly string[];
}

/**
 * Finds the delimiter and the header from what the table must hold. DuckDB's own detection is not
 * used, because it may pass over rows that do not fit its guess. An empty file has no dialect.
 */
export async function detectDialect(
  file: PlainFile,
  spec: FileTable,
  given: ColumnNames,
): Promise<Dialect | undefined> {
  const sample = await sampleLines(file);
  if (sample.length === 0) return undefined;
  if (spec.spaced) return spacedDialect(spec);
  if (spec.settled)
    return { quote: spec.settled.delimiter === '::' ? '' : '"', hasRest: false, ...spec.settled };
  // No id starts with a quotation mark, so rows that all do were quoted by whatever saved them.
  const isQuoted = sample.slice(-2).every(({ text }) => text.startsWith('"'));
  const readings = DELIMITERS.map((delimiter) => {
    const quote = delimiter === '::' || (delimiter === spec.unquotedWith && !isQuoted) ? '' : '"';
    return sample.map(({ line, text }): Row => ({
      line,
      text,
      delimiter,
      quote,
      cells: split(text, delimiter, quote),
    }));
  });
  const dialect = ({ delimiter, quote, line, cells }: Row): Omit<Dialect, 'fields'> => ({
    delimiter,
    quote,
    firstLine: line,
    titleLine: sample.find((above) => above.line < line && !/^"?sep=/i.test(above.text))?.line,
    width: cells.length,
    hasRest: false,
    nullMark: spec.nullMark,
    sampleRow: split(sample[sample.length - 1].text, delimiter, quote),
  });
  const withHeader = (row: Row): Dialect => ({
    ...dialect(row),
    header: row,
    fields: requireHeader(row.cells, spec, given, `${file.label}, line ${row.line}`),
  });

  const rows = readings.reduce((best, next) => (fit(next, spec) > fit(best, spec) ? next : best));
  const firstData = rows.find((row) => isData(row, spec));
  const header = sample
    .flatMap((_, index) => readings.map((reading) => reading[index]))
    .find(({ cells }) => missingColumns(matchHeader(cells, spec, given), spec, given).length === 0);
  const isNamed = spec.columns.some((column) => givenName(column, given));
  if (header && (isNamed || !firstData || header.line <= firstData.line)) return withHeader(header);

  // With a header that is not understood, the order of the columns would be a guess.
  const first = rows.find((row) => filledCells(row) > 1) ?? rows[0];
  if (isNamed || first !== firstData) return withHeader(first);

  const hasRest = spec.columns.some(
    ({ type, takesRest }) => type === 'flags' || (takesRest && first.delimiter === '|'),
  );
  const width = hasRest ? spec.columns.length : usualWidth(rows);
  if (width > spec.columns.length || width < leastWidth(spec)) {
    throw new InputError(
      `${file.label}, line ${first.line}: ${width} columns and no header. Add one, or give just ` +
        `${spec.columns.map(({ label }) => label).join(', ')}, in that order.`,
    );
  }
  for (const [index, { type, label }] of spec.columns.entries()) {
    if (type === 'number' && Number(first.cells[index]) >= 1e8) {
      throw new InputError(
        `${file.label}, line ${first.line}: the ${label} ${first.cells[index]} looks like a time. ` +
          'Add a header that names the columns.',
      );
    }
  }
  const fields = spec.columns.map((_, index) => (index < width ? index : -1));
  // A line that starts like a row is a bad row, not a title.
  const start = rows.find((row) => row === first || /^\W*\d+\b/.test(row.text)) ?? first;
  return { ...dialect(start), width, hasRest, fields };
}

/** Whether a line near the top names most of a table's columns. */
export async function hasHeaderOf(file: PlainFile, spec: FileTable): Promise<boolean> {
  return (await sampleLines(file)).some(({ text }) =>
    DELIMITERS.some((delimiter) => namesMostColumns(split(text, delimiter, '"'), spec)),
  );
}

function spacedDialect({ columns }: FileTable): Dialect {
  const fields = [...columns.keys()];
  // A control character, so that it divides no line.
  const delimiter = '\x1f';
  return { delimiter, quote: '', firstLine: 1, width: 1, hasRest: false, fields, spaced: true };
}

async function sampleLines(file: PlainFile): Promise<{ line: number; text: string }[]> {
  const sample = [];
  for await (const { firstLine, lines } of readLines(file)) {
    for (const [index, text] of lines.entries()) {
      if (!EMPTY_ROW.test(text)) sample.push({ line: firstLine + index, text });
      if (sample.length === SAMPLE_LINES) return sample;
    }
  }
  return sample;
}

/** A line that opens a quoted field is split plainly, since its first cells are still worth having. */
function split(text: string, delimiter: string, quote: string): string[] {
  return (quote ? cellsOf(text, delimiter) : undefined) ?? text.split(delimiter);
}

/** How well a delimiter suits the sample. Rows that look like data count for most. */
function fit(rows: readonly Row[], spec: FileTable): number {
  const score = (row: Row): number =>
    row.cells.length < leastWidth(spec)
      ? 0
      : 1 + (isData(row, spec) ? 2 : 0) + (NUMBER.test(row.cells[0]) ? 1 : 0);
  return rows.reduce((sum, row) => sum + score(row), 0);
}

/** Whether a row cannot be a header or a title: it has numbers where the table has them. */
function isData(row: Row, { columns }: FileTable): boolean {
  if (filledCells(row) < 2) return false;
  const ofType = (type: string): string[] =>
    row.cells.filter((_, at) => columns[at]?.type === type);
  const ids = ofType('id');
  // Files with these delimiters have no header as a rule. In others, `col1` may well be one.
  const idForm = ['::', '|'].includes(row.delimiter) ? /^[^,;|\t]*\d[^,;|\t]*$/ : /^\s*\d+\s*$/;
  if (ids.length > 0 && ids.every((id) => idForm.test(id))) return true;
  return (
    [...ofType('number'), ...ofType('integer')].some((cell) => NUMBER.test(cell)) &&
    !ids.some((id) => /[:;|\t]/.test(id))
  );
}

function filledCells({ cells }: Row): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

function leastWidth({ columns }: FileTable): number {
  return columns.filter((column) => !column.optional).length;
}

/** The commonest number of fields, less any that are empty in every row at its end. */
function usualWidth(all: readonly Row[]): number {
  const rows = all.filter((row) => filledCells(row) > 1);
  const rowsOf = (width: number): number =>
    rows.filter(({ cells }) => cells.length === width).length;
  let width = rows
    .map(({ cells }) => cells.length)
    .reduce((best, next) => (rowsOf(next) > rowsOf(best) ? next : best));
  while (rows.every(({ cells }) => !cells[width - 1]?.trim())) width--;
  return width;
}
