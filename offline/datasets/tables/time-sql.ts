import { sqlText } from '../../engines/duckdb.js';
import { COMPACT_DATES, COMPACT_TIME, ticksPerSecondSql } from './cell-rules.js';

/** How a column writes 03/04/2020; or whether 20200304 is a date (`compact`) or seconds (`epoch`). */
export type DateStyle = 'day-first' | 'month-first' | 'compact' | 'epoch';

/** Integers in this range can be nothing but epoch seconds. */
export const PLAIN_SECONDS = `100000000 AND ${2 ** 32 - 1}`;

const CLOCKS = ['', ' %H:%M', ' %H:%M:%S', ' %H:%M:%S.%f', ' %I:%M %p', ' %I:%M:%S %p'];
// Two-digit years come first, because %Y would read 20 as the year 20.
const withYears = (...dates: string[]): string[] =>
  dates.flatMap((date) => [`${date}%y`, `${date}%Y`]);
const PLAIN_DATES = [
  ...withYears('%d.%m.', '%d-%b-', '%d %b ', '%d %B ', '%b %d ', '%B %d '),
  '%Y-%m-%d',
  '%Y/%m/%d',
  '%Y.%m.%d',
];
const ORDERED_DATES: Partial<Record<DateStyle, string[]>> = {
  'day-first': withYears('%d/%m/', '%d-%m-'),
  'month-first': withYears('%m/%d/', '%m-%d-'),
};

/** Epoch seconds, or null. */
export function timeSql(text: string, style?: DateStyle): string {
  const dates = [...(ORDERED_DATES[style ?? 'epoch'] ?? []), ...PLAIN_DATES];
  const formats = dates.flatMap((date) => CLOCKS.map((clock) => sqlText(date + clock)));
  const spaced = String.raw`regexp_replace(${text}, '[,\s\x{a0}\x{202f}]+', ' ', 'g')`;
  // Go writes both the offset and the zone's name: 05:34:46 +0000 UTC.
  const withOffset = String.raw`regexp_replace(${text}, ' ([+-]\d\d):?(\d\d)( [A-Z+\d-]+)?( m=.*)?$', '\1:\2')`;
  // Two or more groups of three digits can only be thousands.
  const number = String.raw`try_cast(CASE WHEN regexp_full_match(${text}, '\d{1,3}([,.\pZ'']\d{3}){2,}')
    THEN regexp_replace(${text}, '\D', '', 'g') ELSE replace(${text}, ',', '.') END AS DOUBLE)`;
  const seconds = String.raw`CASE
    WHEN ${style !== 'epoch'} AND try_cast(${text} AS BIGINT) ${COMPACT_DATES}
      THEN ${style === 'compact' ? `epoch(try_strptime(${text}, '%Y%m%d'))` : 'NULL'}
    WHEN regexp_full_match(${text}, '${COMPACT_TIME}') THEN epoch(try_strptime(${text}, '%Y%m%d%H%M%S'))
    WHEN ${number} IS NOT NULL THEN ${number} / ${ticksPerSecondSql(number)}
    ELSE coalesce(
      CASE WHEN regexp_matches(${text}, '^\d{4}-') THEN epoch(try_cast(${withOffset} AS TIMESTAMPTZ)) END,
      epoch(try_strptime(${spaced}, [${formats.join(', ')}]))) END`;
  // The cast to an unsigned integer gives null outside the range that a time may have.
  return `try_cast(floor(${seconds}) AS UINTEGER)::BIGINT`;
}

/** An aggregate that gives a column's `DateStyle`. Dates that fit both orders stay unread. */
export function dateStyleSql(text: string): string {
  const part = (group: number): string =>
    String.raw`CASE WHEN contains(${text}, '/') OR contains(${text}, '-')
      THEN try_cast(regexp_extract(${text}, '^[\s\pZ]*(\d\d?)[/-](\d\d?)[/-]\d\d', ${group}) AS INTEGER) END`;
  const [dayFirst, monthFirst] = [`bool_or(${part(1)} > 12)`, `bool_or(${part(2)} > 12)`];
  return `CASE
    WHEN ${dayFirst} AND NOT ${monthFirst} THEN 'day-first'
    WHEN ${monthFirst} AND NOT ${dayFirst} THEN 'month-first'
    WHEN bool_and(${part(1)} = ${part(2)}) THEN 'day-first'
    WHEN bool_and(try_cast(${text} AS BIGINT) ${COMPACT_DATES}) THEN 'compact'
    ELSE 'epoch' END`;
}
