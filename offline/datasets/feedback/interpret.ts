import { InputError } from '../../../common/input-error.js';
import type { DerivedTable } from '../layouts/layout.js';
import type { ReadContext } from '../read-context.js';
import { isOtherThanStars } from '../sniffer/headers.js';
import { type Amount, measuredAmount, sharedAmount } from './amounts.js';
import { meaningsOf } from './event-names.js';
import { eventTables } from './event-tables.js';
import { type Ask, type Hints, type Histogram, type Meaning, textSql } from './meaning.js';
import { meaningOfValues, starsMeaning } from './value-rules.js';

const MOST_EVENT_NAMES = 200;

export interface Interpretation {
  /** Where there are bad rows: the SQL for what is wrong with a row, or null. */
  readonly check?: string;
  /** Made from the rows, as `rating_rows`. Without them, the rows are the table `ratings` as they stand. */
  readonly tables?: Record<string, DerivedTable>;
}

/** Works out what the rows of the ratings file mean, from all of them. DuckDB and Spark share it. */
export async function interpret(
  hints: Hints,
  ask: Ask,
  context: ReadContext,
): Promise<Interpretation> {
  const meaning = await meaningOf(hints, ask, context);
  context.findings.feedback = { meaning: meaning.meaning, why: meaning.why };
  const faults = meaning.faults?.map(([when, message]) => `WHEN ${when} THEN ${message}`) ?? [];
  const check = faults.length > 0 ? `CASE ${faults.join(' ')} END` : undefined;
  const isBad =
    check && (await ask(`SELECT 1 AS bad FROM file WHERE ${check} IS NOT NULL LIMIT 1`)).length > 0;
  const isPlain = meaning.meaning === 'ratings' && !meaning.type && !hints.keepsRows;
  return {
    check: isBad ? check : undefined,
    tables: isPlain ? undefined : eventTables(meaning, isBad ? `${check} IS NULL` : 'true'),
  };
}

async function meaningOf(hints: Hints, ask: Ask, context: ReadContext): Promise<Meaning> {
  const histogramOf = (where: string): Promise<Histogram> =>
    ask(`SELECT round(rating, 3) AS value, CAST(sum(n) AS DOUBLE) AS rows
      FROM (SELECT rating, count(*) AS n FROM file WHERE rating IS NOT NULL AND ${where} GROUP BY 1) GROUP BY 1 ORDER BY 1`);
  const measure = ['progress', 'duration'].find((column) => hints.extras.includes(column));
  const negative = measure
    ? ([[`${measure} < 0`, textSql(`the ${measure} is below 0`)]] as const)
    : [];

  if (!hints.extras.includes('event') || (context.feedback && context.feedback !== 'ratings')) {
    if (context.events && !hints.extras.includes('event'))
      throw new InputError(
        `${hints.label} has no column of events for --events. Name it with --columns event=NAME.`,
      );
    const values = await histogramOf('true');
    if (!measure || context.feedback === 'watches') return meaningOfValues(values, hints, context);
    const rated = values.length > 0 ? meaningOfValues(values, hints, context) : undefined;
    const { unit, ...amount } = await measuredAmount(ask, measure);
    return {
      meaning: `plays${rated ? ` and ${rated.meaning}` : ''}`,
      why: `they have a ${measure}${unit && amount.share ? `, which is ${unit}` : ''}. One that was given up within a tenth is a click`,
      type: rated ? `if(rating IS NULL, 'watch', ${rated.type ?? `'rate'`})` : `'watch'`,
      faults: [...negative, ...(rated?.faults ?? [])],
      ...amount,
    };
  }

  const rows = await ask<{ name: string }>(
    `SELECT lower(event) AS name, count(*) AS n FROM file GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MOST_EVENT_NAMES}`,
  );
  const meanings = meaningsOf(
    rows.map(({ name }) => name),
    context.events,
  );
  const cases = Array.from(
    meanings,
    ([name, meaning]) => `WHEN ${textSql(name)} THEN '${meaning}'`,
  );
  const byName =
    cases.length > 0 ? `(CASE lower(event) ${cases.join(' ')} END)` : 'CAST(NULL AS STRING)';
  const hasRatedWatches =
    ![...meanings.values()].includes('rate') &&
    (context.feedback === 'ratings' ||
      (!isOtherThanStars(hints.valueName) && areStars(await histogramOf(`${byName} = 'watch'`))));
  const named = hasRatedWatches
    ? `if(${byName} = 'watch' AND rating IS NOT NULL, 'rate', ${byName})`
    : byName;
  const unknown = rows.filter(({ name }) => !meanings.has(name)).slice(0, 5);
  const advice = `" is not known. Say what it is with --events ${unknown.map(({ name }) => `${name}=TYPE`).join(',')}, where TYPE is rate, watch, like, dislike, click, dismiss, shown or ignore`;
  const rated = starsMeaning(await histogramOf(`${named} = 'rate'`), hints.label, context);
  const isWatch = `${named} = 'watch'`;
  const { unit, ...amount }: Amount = measure
    ? await measuredAmount(ask, measure, isWatch)
    : await sharedAmount(ask, isWatch, hints, context);
  const names = Array.from(meanings, ([name, meaning]) =>
    name === meaning ? name : `${name} (${meaning})`,
  );
  return {
    meaning: 'typed events',
    why: [
      `the column of events has ${names.join(', ')}`,
      ...(hasRatedWatches ? ['A watch that has stars is a rating'] : []),
      ...(unit ? [`The number beside a watch is ${unit}`] : []),
    ].join('. '),
    type: `CASE ${named} WHEN 'rate' THEN ${rated.type ?? `'rate'`} WHEN 'ignore' THEN NULL ELSE ${named} END`,
    faults: [
      [`${named} IS NULL`, `${textSql('the event "')} || left(event, 60) || ${textSql(advice)}`],
      ...(context.unrated === 'empty'
        ? []
        : ([
            [`${named} = 'rate' AND rating IS NULL`, textSql('the rating has no value')],
          ] as const)),
      ...(rated.faults ?? []).map(
        ([when, message]) => [`${named} = 'rate' AND ${when}`, message] as const,
      ),
      ...negative,
    ],
    ...amount,
  };
}

/** A filler is always the same, and a share does not pass 1. */
function areStars(values: Histogram): boolean {
  return values.length > 1 && values.some(({ value }) => value > 1);
}
