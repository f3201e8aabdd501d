// The yardstick for reading: DuckDB loads each CSV file into a table, and checks nothing.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const started = performance.now();
for (const [i, file] of process.argv.slice(2).entries()) {
  await connection.run(`CREATE TABLE t${i} AS FROM read_csv($file)`, { file });
}
console.log((performance.now() - started) / 1000);
