import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

export type Query = (sql: string) => Promise<Record<string, number>>;

const TABLES = ['ratings', 'movies', 'tags', 'links', 'details', 'genome-scores', 'genome-tags'];

/** Loads each file as a table. The function returned gives a query's first row, as numbers. */
export async function readGenerated(folder: string): Promise<Query> {
  const connection = await (await DuckDBInstance.create()).connect();
  for (const table of TABLES) {
    await connection.run(
      `CREATE TABLE ${table.replace('-', '_')} AS FROM read_csv(?, header = true, quote = '"')`,
      [join(folder, `${table}.csv`)],
    );
  }
  return async (sql) => {
    const [row] = (await connection.runAndReadAll(sql)).getRowObjectsJS();
    return Object.fromEntries(
      Object.entries(row).map(([name, value]) => [name, Number(value ?? NaN)]),
    );
  };
}
