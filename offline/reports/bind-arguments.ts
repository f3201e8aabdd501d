import { canonicalId } from '../../models/ids.js';
import { InputError } from '../../common/input-error.js';
import type { BoundValue, ReportEngine } from './engines/report-engine.js';
import { didYouMean } from './near-matches.js';
import type { Argument } from './parameters.js';
import type { Parameter, ParameterType } from './report.js';

const SQL_TYPES: Record<ParameterType, string> = {
  integer: 'INTEGER',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  text: 'STRING',
  list: 'STRING',
  id: 'BIGINT',
};

/** Stands for a text id that the data set lacks. No row has it. */
const UNKNOWN_ID = String(2n ** 62n);

/** Binds each value to its parameter. Loading a table may renumber ids, so this comes after. */
export async function bindArguments(
  engine: ReportEngine,
  values: readonly Argument[],
): Promise<void> {
  for (const argument of values) {
    const { name, parameter, value, isGiven } = argument;
    const bound = await boundValue(engine, argument);
    await engine.bind(name, SQL_TYPES[parameter.type], bound);
    if (!isGiven || !parameter.among) continue;
    for (const text of [value].flat().map(String)) {
      await engine.bind(
        'sought',
        SQL_TYPES[parameter.type],
        parameter.type === 'id' ? bound : text,
      );
      await requireAmong(engine, parameter, parameter.among, text);
    }
  }
}

async function boundValue(
  engine: ReportEngine,
  { parameter, value }: Argument,
): Promise<BoundValue> {
  if (typeof value === 'object') return value;
  // As text, a number reaches SQL exactly, whatever type would be guessed for it.
  if (parameter.type !== 'id' || typeof canonicalId(String(value)) === 'number')
    return String(value);
  await engine.bind('sought', 'STRING', String(value));
  const ids = await engine.texts('SELECT CAST(id AS STRING) FROM text_ids WHERE text = :sought');
  return ids.at(0) ?? UNKNOWN_ID;
}

async function requireAmong(
  engine: ReportEngine,
  { type }: Parameter,
  { table, column, noun }: NonNullable<Parameter['among']>,
  text: string,
): Promise<void> {
  const found = await engine.texts(`SELECT 1 FROM ${table} WHERE ${column} = :sought LIMIT 1`);
  if (found.length > 0) return;
  const near = type === 'id' ? [] : await engine.nearTexts(table, column, text);
  throw new InputError(
    `${engine.dataset.name} has no ${noun} ${JSON.stringify(text)}.${didYouMean(near)}`,
  );
}
