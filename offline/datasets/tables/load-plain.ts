import type { DuckDb } from '../../engines/duckdb.js';
import type { FileTable } from '../layouts/layout.js';
import type { Dialect } from '../text/detect-dialect.js';
import { hasOnlyPlainRows, isIsoField, plainRowsPattern } from '../text/plain-numbers.js';
import { typedScan } from './raw-rows.js';
import { absentColumn, SQL_TYPES } from './typed-select.js';

/**
 * The fastest path, for the large files that hold only numbers. DuckDB casts them unchecked while
 * this thread proves that it may. Says whether the table is good.
 */
export async function tryPlainTable(
  database: DuckDb,
  table: string,
  spec: FileTable,
  path: string,
  dialect: Dialect,
): Promise<boolean> {
  const pattern = plainRowsPattern(spec, dialect);
  if (!pattern) return false;
  const types: string[] = [];
  const outputs = spec.columns.map((column, index) => {
    const field = dialect.fields[index];
    if (field < 0) return absentColumn(column);
    if (column.type === 'time' && isIsoField(dialect, field)) {
      types[field] = 'TIMESTAMP';
      return `epoch_us(field${field}) // 1000000 AS "${column.name}"`;
    }
    types[field] = SQL_TYPES[column.type];
    return `field${field} AS "${column.name}"`;
  });
  const load = database.run(`CREATE OR REPLACE TABLE ${table} AS
    SELECT ${outputs.join(', ')} FROM ${typedScan(path, dialect, types)}`);
  const proof = hasOnlyPlainRows(path, pattern, dialect.header !== undefined).then((isPlain) => {
    if (!isPlain) database.interrupt();
    return isPlain;
  });
  // Whatever made the load fail, the next path will get past it or name it.
  const [loaded] = await Promise.allSettled([load, proof]);
  return (await proof) && loaded.status === 'fulfilled';
}
