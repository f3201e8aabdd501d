import { InputError } from '../../../common/input-error.js';
import { sqlName } from '../../engines/duckdb.js';
import { METASTORE_PREFIX } from '../../engines/spark/options.js';
import { type Spark, sparkText } from '../../engines/spark/session.js';
import {
  type ConvertedManifest,
  fileOf,
  parseManifest,
  warnIfOrderMayBeLost,
} from '../converted/manifest.js';
import { needsRowPlaces, type ReadContext } from '../read-context.js';
import type { StoredTable } from './cluster-dataset.js';

/** Every table that Usher registers has the data set's manifest in this property. */
const PROPERTY = 'usher.manifest';
/** Every data set has it. It is dropped first and registered last, so a half-done set is not found. */
const LAST_TABLE = 'text_ids';

/** The tables of a data set in Spark's metastore. */
export async function metastoreTables(
  spark: Spark,
  database: string,
  context: ReadContext,
): Promise<Map<string, StoredTable>> {
  const isListed = (await tablesIn(spark, database)).includes(LAST_TABLE);
  const manifest = isListed ? await manifestOf(spark, database, LAST_TABLE) : undefined;
  if (!manifest) {
    throw new InputError(
      `Spark's metastore has no data set "${database}". Register one with: usher convert --engine spark --database ${database}`,
    );
  }
  warnIfOrderMayBeLost(manifest, METASTORE_PREFIX + database, context);
  const tables = Object.entries(manifest.tables).map(([table, { rows }]) => {
    const places = needsRowPlaces(table, context) ? ', _metadata.row_index AS row_place' : '';
    const open = (): Promise<string> =>
      Promise.resolve(`SELECT *${places} FROM ${qualified(database, table)}`);
    return [table, { label: `${METASTORE_PREFIX}${database}.${table}`, rows, open }] as const;
  });
  return new Map(tables);
}

/** The tables of an earlier registration. Fails if `wanted` would replace anyone else's table. */
export async function replaceableTables(
  spark: Spark,
  database: string,
  wanted: readonly string[],
): Promise<string[]> {
  const own: string[] = [];
  for (const table of await tablesIn(spark, database)) {
    if (await manifestOf(spark, database, table)) own.push(table);
    else if (wanted.includes(table)) {
      throw new InputError(
        `The database ${database} has a table ${table}, which usher convert did not register. Choose another database.`,
      );
    }
  }
  return own.sort((a, b) => Number(b === LAST_TABLE) - Number(a === LAST_TABLE));
}

/** Registers a converted folder's tables as external ones, so that dropping them loses no file. */
export async function registerTables(
  spark: Spark,
  database: string,
  folder: string,
  manifest: ConvertedManifest,
): Promise<void> {
  const tables = Object.keys(manifest.tables).filter((table) => table !== LAST_TABLE);
  await spark.run(`CREATE DATABASE IF NOT EXISTS ${sqlName(database)}`);
  for (const table of await replaceableTables(spark, database, [...tables, LAST_TABLE])) {
    await spark.run(`DROP TABLE ${qualified(database, table)}`);
  }
  for (const table of [...tables, LAST_TABLE]) {
    await spark.run(`CREATE TABLE ${qualified(database, table)} USING parquet
      LOCATION ${sparkText(`${folder}/${fileOf(table)}`)}
      TBLPROPERTIES ('${PROPERTY}' = ${sparkText(JSON.stringify(manifest))})`);
  }
}

async function tablesIn(spark: Spark, database: string): Promise<string[]> {
  if (!/^\w+$/.test(database)) {
    throw new InputError(`"${database}" is no database name: use letters, digits and underscores.`);
  }
  if ((await spark.run(`SHOW DATABASES LIKE '${database}'`)).length === 0) return [];
  const listed = await spark.run(`SHOW TABLES IN ${sqlName(database)}`);
  return listed.filter(({ isTemporary }) => !isTemporary).map(({ tableName }) => String(tableName));
}

async function manifestOf(
  spark: Spark,
  database: string,
  table: string,
): Promise<ConvertedManifest | undefined> {
  const properties = await spark.run(`SHOW TBLPROPERTIES ${qualified(database, table)}`);
  const text = properties.find(({ key }) => key === PROPERTY)?.value;
  return text === undefined ? undefined : parseManifest(String(text), METASTORE_PREFIX + database);
}

function qualified(database: string, table: string): string {
  return `${sqlName(database)}.${sqlName(table)}`;
}
