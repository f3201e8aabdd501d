import type { DuckDb } from '../../engines/duckdb.js';
import { mayRepeatSql } from './repeated-keys.js';

/**
 * The tables that keep every row of their file, though of rows with one key only the last counts:
 * by what is `ahead`, and then by the order of the file.
 */
const REPEATING_TABLES = {
  ratings: { key: ['user_id', 'movie_id'], ahead: ['coalesce(time, 0)'] },
  genome_scores: { key: ['movie_id', 'tag_id'], ahead: [] },
} as const;

export type RepeatingTable = keyof typeof REPEATING_TABLES;

export function isRepeatingTable(table: string): table is RepeatingTable {
  return table in REPEATING_TABLES;
}

/** A query for the rows that count. A converted data set has marked the others already. */
export async function unreplacedRowsSql(database: DuckDb, table: RepeatingTable): Promise<string> {
  if (await isMarked(database, table)) {
    return `SELECT * EXCLUDE (replaced) FROM ${table} WHERE NOT replaced`;
  }
  const replaced = await findReplaced(database, table);
  return `SELECT * FROM ${table}${replaced ? ` ANTI JOIN ${replaced} ON ${table}.rowid = place` : ''}`;
}

/** Adds the column `replaced`, for a reader that does not know the order of the rows. */
export async function markReplaced(database: DuckDb, table: RepeatingTable): Promise<void> {
  if (await isMarked(database, table)) return;
  const replaced = await findReplaced(database, table);
  await database.run(`ALTER TABLE ${table} ADD COLUMN replaced BOOLEAN DEFAULT false`);
  if (!replaced) return;
  await database.run(
    `UPDATE ${table} SET replaced = true FROM ${replaced} WHERE ${table}.rowid = place`,
  );
}

/**
 * For Spark: the rows of `sql`, whose `place` follows the file, with the column `replaced`. One
 * user's or movie's rows come out together and in the file's order, which `row_place` can number.
 */
export function replacedSql(table: RepeatingTable, sql: string, withPlaces: boolean): string {
  const { key, ahead } = REPEATING_TABLES[table];
  const order = [...ahead, 'place'].join(', ');
  return `SELECT * EXCEPT (place)${withPlaces ? ', monotonically_increasing_id() AS row_place' : ''} FROM (
    SELECT *, lead(true, 1, false) OVER (PARTITION BY ${key.join(', ')} ORDER BY ${order}) AS replaced
    FROM (SELECT * FROM (${sql}) DISTRIBUTE BY ${key[0]})
    SORT BY ${key[0]}, place)`;
}

async function isMarked(database: DuckDb, table: string): Promise<boolean> {
  return (await database.columns(`FROM ${table}`)).some(({ name }) => name === 'replaced');
}

/** Names a table of the `place` of each replaced row, unless there is none. */
async function findReplaced(database: DuckDb, table: RepeatingTable): Promise<string | undefined> {
  if (await isAscending(database, table)) return undefined;
  const { key, ahead } = REPEATING_TABLES[table];
  const lastFirst = [...ahead, 'rowid'].map((order) => `${order} DESC`).join(', ');
  const keys = key.join(', ');
  const count = await database.number(`CREATE OR REPLACE TABLE replaced_${table} AS
    SELECT rowid AS place FROM ${table} WHERE ${await mayRepeatSql(database, table, key)}
    QUALIFY row_number() OVER (PARTITION BY ${keys} ORDER BY ${lastFirst}) > 1`);
  return count > 0 ? `replaced_${table}` : undefined;
}

/** MovieLens files are sorted by their key. One pass shows that, and so that no key repeats. */
async function isAscending(database: DuckDb, table: RepeatingTable): Promise<boolean> {
  const [major, minor] = REPEATING_TABLES[table].key;
  const descents = await database.rows(`
    SELECT 1 FROM (
      SELECT ${major} - lag(${major}) OVER () AS major, ${minor} - lag(${minor}) OVER () AS minor
      FROM ${table})
    WHERE major < 0 OR (major = 0 AND minor <= 0) LIMIT 1`);
  return descents.length === 0;
}
