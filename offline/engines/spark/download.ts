import { rm } from 'node:fs/promises';
import { withFile } from '../../../models/store/checked-files.js';
import { type DuckDb, sqlName, sqlText } from '../duckdb.js';
import { duckDbType } from './schema.js';
import type { Query, Spark } from './session.js';

/** Makes a local table of a query's rows, in their order, by way of a file at `path`. */
export async function download(
  spark: Spark,
  query: Query,
  { database, table, path }: { database: DuckDb; table: string; path: string },
): Promise<void> {
  const columns = (await spark.columns(query)).map(
    ({ name, type }) => `${sqlName(name)}: ${sqlText(duckDbType(type))}`,
  );
  await withFile(path, 'w', (file) =>
    spark.stream(query, (rows) => file.appendFile(`${rows.join('\n')}\n`)),
  );
  await database.run(`CREATE OR REPLACE TABLE ${table} AS
    FROM read_json(${sqlText(path)}, format = 'newline_delimited', columns = {${columns.join(', ')}})`);
  await rm(path);
}
