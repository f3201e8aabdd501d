const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /^(?:[,\sT]+(\d\d?):(\d\d)(?::(\d\d))?(?:[.,]\d+)?\s*([ap]m)?\s*(?:z|utc|([+-]\d\d):?(\d\d)?(?: \w+)?)?)?$/i;
const EITHER_ORDER = /^(\d\d?)[/-](\d\d?)[/-](\d{4}|\d\d)(?!\d)(.*)$/;

type Order = 'day-first' | 'month-first';
type Parts = readonly [year: string, month: string, day: string, rest: string];

/**
 * A column of dates in epoch seconds: undefined for an empty cell, and NaN for one that is no date.
 * The result is undefined where day and month can be told apart neither by a day over 12 nor by the order of the rows.
 */
export function readDates(cells: readonly string[]): (number | undefined)[] | undefined {
  const readings = (['day-first', 'month-first'] as const).map((order) =>
    cells.map((cell) => (cell ? secondsOf(cell, order) : undefined)),
  );
  if (readings[0].every((time, at) => Object.is(time, readings[1][at]))) return readings[0];
  const [failed, alsoFailed] = readings.map((times) => times.filter(Number.isNaN).length);
  if (failed !== alsoFailed) return readings[Number(alsoFailed < failed)];
  const sorted = readings.filter((times) => {
    const known = times.filter((time) => time !== undefined);
    return [1, -1].some((sign) =>
      known.every((time, at) => at === 0 || sign * (time - known[at - 1]) >= 0),
    );
  });
  return sorted.length === 1 ? sorted[0] : undefined;
}

function secondsOf(cell: string, order: Order): number {
  const text = cell.replace(/\s+/g, ' ');
  if (/^\d{9,10}(\d{3})?$/.test(text)) return Number(text.length > 10 ? text.slice(0, -3) : text);
  const [year, month, day, rest] = partsOf(text, order) ?? ['', '', '', '?'];
  const clock = CLOCK.exec(rest);
  if (!clock) return NaN;
  const [, hour = '0', minute = '0', second = '0', half, zoneHours = '0', zoneMinutes = '0'] =
    clock as (string | undefined)[];
  const fullYear =
    year.length > 2 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTHS.indexOf(month.slice(0, 3).toLowerCase());
  const date = new Date(Date.UTC(fullYear, monthIndex, Number(day)));
  if (date.getUTCMonth() !== monthIndex || fullYear < 1970 || fullYear > 2105) return NaN;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset =
    60 * Number(zoneHours) + (zoneHours.startsWith('-') ? -1 : 1) * Number(zoneMinutes);
  return Math.max(
    date.getTime() / 1000 + 60 * (60 * hours + Number(minute) - offset) + Number(second),
    0,
  );
}

function partsOf(text: string, order: Order): Parts | undefined {
  const forms: [RegExp, number[]][] = [
    [/^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(.*)$/, [1, 2, 3]],
    [/^(\d{4})(\d\d)(\d\d)()$/, [1, 2, 3]],
    [/^(\d\d?)\.(\d\d?)\.(\d{4}|\d\d)(.*)$/, [3, 2, 1]],
    [/^(\d\d?)[ -]([a-z]{3,9})[ -](\d{4}|\d\d)(.*)$/i, [3, 2, 1]],
    [/^([a-z]{3,9}) (\d\d?),? (\d{4})(.*)$/i, [3, 1, 2]],
    [EITHER_ORDER, order === 'day-first' ? [3, 2, 1] : [3, 1, 2]],
  ];
  for (const [form, [year, month, day]] of forms) {
    const found = form.exec(text);
    if (found) return [found[year], found[month], found[day], found[4]];
  }
  return undefined;
}
