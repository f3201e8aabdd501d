import type { DuckDBAppender } from '@duckdb/node-api';
import type { Id } from '../../../models/ids.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { idDecoder, textColumnOf } from '../../datasets/tables/text-ids.js';
import { forDuckDb } from '../../engines/dialect.js';
import type { ColumnTypes, EditableTables } from '../log/log-over-tables.js';

export function editableTables(dataset: DuckDbDataset): EditableTables {
  const { database } = dataset;
  return {
    dataset,
    async add(table, columns, rows) {
      const declared = Object.entries(columns).map(([name, type]) =>
        type === 'ID' ? `${name} BIGINT, ${textColumnOf(name)} STRING` : `${name} ${type}`,
      );
      await database.run(`CREATE TABLE ${table} (${declared.join(', ')})`);
      const types = Object.values(columns);
      await database.append(table, (appender) => {
        for (const cells of rows) {
          cells.forEach((cell, at) => append(appender, types[at], cell));
          appender.endRow();
        }
      });
      await dataset.adopt(table);
    },
    async rows<Row>(sql: string, ids: readonly string[] = []) {
      const rows = await database.rows<Record<string, unknown>>(forDuckDb(sql));
      const decode = ids.length > 0 ? await idDecoder(database) : Number;
      for (const row of rows) for (const name of ids) row[name] = decode(row[name] as bigint);
      return rows as Row[];
    },
    dropRows: (table, by, keys) =>
      database.run(
        `DELETE FROM ${table} USING ${by} WHERE ${keys.map((key) => `${table}.${key} = ${by}.${key}`).join(' AND ')}`,
      ),
    replace: (table, sql) => database.run(`CREATE OR REPLACE TABLE ${table} AS ${forDuckDb(sql)}`),
  };
}

function append(appender: DuckDBAppender, type: ColumnTypes[string], cell: Id | null): void {
  if (type === 'ID') {
    // As a file's id is loaded: into one of two columns, until the texts are numbered.
    append(appender, 'BIGINT', typeof cell === 'number' ? cell : null);
    append(appender, 'STRING', typeof cell === 'number' ? null : cell);
  } else if (cell === null) appender.appendNull();
  else if (typeof cell === 'string') appender.appendVarchar(cell);
  else if (type === 'BIGINT') appender.appendBigInt(BigInt(cell));
  else if (type === 'INTEGER') appender.appendInteger(cell);
  else appender.appendDouble(cell);
}
