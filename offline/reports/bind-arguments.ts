import { type DuckDBValue, listValue } from '@duckdb/node-api';
import { canonicalId } from '../../models/ids.js';
import { InputError } from '../../models/input-error.js';
import type { Dataset } from '../datasets/dataset.js';
import type { DuckDb } from '../engines/duckdb.js';
import { variableOf } from './dialect.js';
import { didYouMean } from './near-matches.js';
import type { Argument } from './parameters.js';
import type { Parameter, ParameterType } from './report.js';

const SQL_TYPES: Record<ParameterType, string> = {
  integer: 'INTEGER',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  text: 'VARCHAR',
  list: 'VARCHAR[]',
  id: 'BIGINT',
};

/** Stands for a text id that the data set lacks. No row has it. */
const UNKNOWN_ID = 2n ** 62n;

/** Binds each value to its variable. Loading a table may renumber ids, so this comes after. */
export async function bindArguments(dataset: Dataset, values: readonly Argument[]): Promise<void> {
  const { database } = dataset;
  for (const argument of values) {
    const { name, parameter, value, isGiven } = argument;
    const bound = await sqlValue(database, argument);
    await database.run(`SET VARIABLE ${variableOf(name)} = $1::${SQL_TYPES[parameter.type]}`, [
      bound,
    ]);
    if (!isGiven || !parameter.among) continue;
    for (const text of [value].flat().map(String)) {
      await requireAmong(dataset, parameter.among, text, parameter.type === 'id' ? bound : text);
    }
  }
}

async function sqlValue(database: DuckDb, { parameter, value }: Argument): Promise<DuckDBValue> {
  if (value === null) return null;
  if (typeof value === 'object') return listValue(value);
  // As text, a number reaches SQL exactly, whatever type would be guessed for it.
  if (parameter.type !== 'id') return String(value);
  const id = canonicalId(String(value));
  if (typeof id === 'number') return BigInt(id);
  const rows = await database.rows<{ id: bigint }>('SELECT id FROM text_ids WHERE text = $1', [id]);
  return rows.at(0)?.id ?? UNKNOWN_ID;
}

async function requireAmong(
  { database, name }: Dataset,
  { table, column, noun }: NonNullable<Parameter['among']>,
  text: string,
  value: DuckDBValue,
): Promise<void> {
  const isId = typeof value === 'bigint';
  const cell = isId ? column : `${column}::VARCHAR`;
  const found = await database.rows(`SELECT 1 FROM ${table} WHERE ${cell} = $1 LIMIT 1`, [value]);
  if (found.length > 0) return;
  const near = await database.rows<{ known: string }>(
    `SELECT known, jaro_winkler_similarity(lower(known), lower($1)) AS likeness
     FROM (SELECT DISTINCT ${cell}::VARCHAR AS known FROM ${table} WHERE NOT ${isId})
     WHERE likeness > 0.85 OR contains(lower(known), lower($1))
     ORDER BY likeness DESC, known LIMIT 5`,
    [text],
  );
  throw new InputError(
    `${name} has no ${noun} ${JSON.stringify(text)}.${didYouMean(near.map(({ known }) => known))}`,
  );
}
