import { sqlText } from '../../engines/duckdb.js';
import type { ColumnSpec } from '../layouts/layout.js';
import { type DateStyle, timeSql } from './time-sql.js';

/** What only a whole column can tell about its cells. Until known, such cells do not parse. */
export interface ColumnStyle {
  readonly dates?: DateStyle;
  /** `1,250` is a decimal, because others in the column can be nothing else. */
  readonly decimalCommas?: boolean;
}

const SPACES = sqlText(' \t\r\n\u00a0\u202f\u200b\ufeff');
/** A long number as a spreadsheet shows it. Its last digits are gone. */
const ROUNDED = sqlText(String.raw`\d([.,]\d+)?E\+\d\d`);
const MAYBE_THOUSANDS = sqlText(String.raw`[+-]?[1-9]\d{0,2},\d{3}`);
const NO_VALUE = String.raw`('', 'na', 'n/a', '#n/a', 'nan', 'nat', 'null', 'none', '\n', '-')`;

export const trimmed = (cell: string): string => `trim(${cell}, ${SPACES})`;

export const isDecimalComma = (cell: string): string =>
  String.raw`(regexp_full_match(${trimmed(cell)}, '[+-]?\d*,\d+')
    AND NOT regexp_full_match(${trimmed(cell)}, ${MAYBE_THOUSANDS}))`;

/** A cheap first reading, which `valueSql` accepts only where it can be trusted. */
export function guessSql({ type }: ColumnSpec, cell: string): string {
  if (type === 'id' || type === 'time') return `try_cast(${cell} AS BIGINT)`;
  return type === 'number' ? `try_cast(${cell} AS DOUBLE)` : 'NULL';
}

/** A cell's value, or null. The usual form comes first, so that clean cells pay for no other. */
export function valueSql(
  { type }: ColumnSpec,
  cell: string,
  guess: string,
  style: ColumnStyle,
): string {
  const text = trimmed(cell);
  switch (type) {
    case 'id': {
      // A cast alone would read 007, 7.4 and 0x7 as 7.
      const isPlain = (number: string, written: string): string =>
        `${number} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}
         AND ${number}::VARCHAR = ${written}`;
      const number = `try_cast(${text} AS BIGINT)`;
      return `CASE WHEN ${isPlain(guess, cell)} THEN ${guess} WHEN ${isPlain(number, text)} THEN ${number} END`;
    }
    case 'number': {
      const mended = `try_cast(replace(replace(${text}, ',', '.'), '−', '-') AS DOUBLE)`;
      // The bound keeps out NaN and whatever is infinite as a 32-bit float.
      return `CASE WHEN contains(${cell}, '_') THEN NULL
        WHEN abs(${guess}) < 1e38 THEN ${guess}
        WHEN ${!style.decimalCommas} AND regexp_full_match(${text}, ${MAYBE_THOUSANDS}) THEN NULL
        WHEN abs(${mended}) < 1e38 THEN ${mended} END`;
    }
    case 'time':
      return timeSql(text, guess, `regexp_full_match(${text}, ${ROUNDED})`, cell, style.dates);
    case 'flags':
      return String.raw`CASE WHEN regexp_full_match(${text}, '[01]( *\| *[01])*') THEN ${text} END`;
    case 'text':
      return `nullif(${text}, '')`;
    case 'verbatim':
      return cell;
  }
}

/** For a cell without a value: a phrase that says what is wrong with it, or null if nothing is. */
export function faultSql({ type, label, nullable }: ColumnSpec, cell: string): string {
  const text = trimmed(cell);
  const say = (problem: string): string =>
    `${sqlText(`the ${label} "`)} || left(${text}, 60) || ${sqlText(`" ${problem}`)}`;
  const matches = (pattern: string): string => `regexp_full_match(${text}, ${pattern})`;
  const cases = [
    `WHEN coalesce(${text}, '') = '' THEN ${nullable ? 'NULL' : sqlText(`the ${label} is empty`)}`,
    `WHEN ${matches(ROUNDED)} THEN ${say('was rounded by a spreadsheet; export it with all its digits')}`,
  ];
  if (type === 'id') {
    cases.push(
      `WHEN contains(${text}, chr(10)) THEN ${sqlText(`the ${label} runs over several lines; a quotation mark may be astray`)}`,
    );
  } else if (type === 'number') {
    cases.push(
      `WHEN ${matches(MAYBE_THOUSANDS)} THEN ${say('may have a decimal or a thousands comma; write it with a point, or without the comma')}`,
      `ELSE ${say('is not a finite number')}`,
    );
  } else if (type === 'time') {
    cases.push(
      `WHEN lower(${text}) IN ${NO_VALUE} THEN NULL`,
      String.raw`WHEN ${matches(String.raw`'\d\d?[/-]\d\d?[/-]\d\d.*'`)}
        THEN ${say('does not tell day from month; write dates as YYYY-MM-DD')}`,
      `ELSE ${say('is not an epoch time or a date from 1970 to 2105')}`,
    );
  } else if (type === 'flags') {
    cases.push(`ELSE ${say('is not all zeros and ones')}`);
  }
  return `CASE ${cases.join(' ')} END`;
}
