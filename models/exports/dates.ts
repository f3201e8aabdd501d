const FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4}|\d\d)/,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4}|\d\d)/i,
  /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})/i,
];
const DAY_FIRST = [...FORMS, /^(?<day>\d\d?)[/-](?<month>\d\d?)[/-](?<year>\d{4}|\d\d)/];
const MONTH_FIRST = [...FORMS, /^(?<month>\d\d?)[/-](?<day>\d\d?)[/-](?<year>\d{4}|\d\d)/];

/** The time, the half of the day and the offset. A zone's name after the offset adds nothing. */
const CLOCK =
  /^(?:[, T]+(\d\d?:\d\d(?::\d\d)?)(?:[.,]\d+)? ?([ap]m)? ?(?:z|utc|([+-][\d:]+)(?: \w+)?)?)?$/i;
const BASIC_ISO = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const [FIRST, END] = [new Date('1970'), new Date('2106')];

/**
 * A column of dates in epoch seconds: undefined for an empty cell, and NaN for one that is no date.
 * The result is undefined where day and month can be told apart neither by a day over 12 nor by the order of the rows.
 */
export function readDates(cells: readonly string[]): (number | undefined)[] | undefined {
  const readings = [DAY_FIRST, MONTH_FIRST].map((forms) =>
    cells.map((cell) => (cell ? secondsOf(cell, forms) : undefined)),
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

/** `Date.parse` reads the month, the clock and the zone. Alone, it would take "Season 2" for a date. */
function secondsOf(cell: string, forms: readonly RegExp[]): number {
  const text = cell.replace(/\s+/g, ' ').replace(BASIC_ISO, '$1-$2-$3T$4:$5:$6');
  if (/^\d{9,10}(\d{3})?$/.test(text)) return Number(text.length > 10 ? text.slice(0, -3) : text);
  const found = forms.map((form) => form.exec(text)).find(Boolean);
  const clock = found && CLOCK.exec(text.slice(found[0].length));
  if (!found?.groups || !clock) return NaN;
  const { year, month, day } = found.groups;
  const date = new Date(`${month}/${day}/${year} UTC`);
  // It rolls 30 February over into March.
  if (date.getUTCDate() !== Number(day) || !(date >= FIRST && date < END)) return NaN;
  return Math.max(Date.parse(`${month}/${day}/${year} UTC ${clock.slice(1).join(' ')}`) / 1000, 0);
}
