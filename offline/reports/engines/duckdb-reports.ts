import { listValue } from '@duckdb/node-api';
import { InputError } from '../../../common/input-error.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { forDuckDb, variableOf } from '../../engines/dialect.js';
import type { DuckDb } from '../../engines/duckdb.js';
import { type Result, resultOf } from '../output/result.js';
import { type SharedTable, sharedSql } from '../shared-tables.js';
import { createProfileNorms } from './duckdb-profile-norms.js';
import type { BoundValue, ReportEngine } from './report-engine.js';

const ROWS_PER_SLICE = 7_000_000;

export class DuckDbReports implements ReportEngine {
  private readonly database: DuckDb;

  constructor(readonly dataset: DuckDbDataset) {
    this.database = dataset.database;
  }

  has(table: string): Promise<boolean> {
    return this.database.has(table);
  }

  defineView(name: string, sql: string): Promise<void> {
    return this.database.run(`CREATE OR REPLACE VIEW ${name} AS ${forDuckDb(sql)}`);
  }

  async createShared(name: string, shared: SharedTable): Promise<void> {
    switch (shared.kind) {
      case 'current':
        return this.defineView(name, await this.dataset.currentRowsSql(shared.of));
      case 'norms':
        return createProfileNorms(this.dataset, name);
      case 'table':
        return this.createTable(name);
      case 'dense':
        // DuckDB then counts in an array, not by hashing.
        return this.database.withSetting('perfect_ht_threshold', '23', () =>
          this.createTable(name),
        );
      case 'view':
        return this.defineView(name, sharedSql(name));
      case 'sliced':
        return this.createSliced(name, shared.needs[0], shared.key);
    }
  }

  bind(name: string, type: string, value: BoundValue): Promise<void> {
    const isList = value !== null && typeof value === 'object';
    return this.database.run(
      `SET VARIABLE ${variableOf(name)} = $1::${type}${isList ? '[]' : ''}`,
      [isList ? listValue(value) : value],
    );
  }

  async texts(sql: string): Promise<string[]> {
    const rows = await this.database.rows<object>(forDuckDb(sql));
    return rows.map((row) => String(Object.values(row)[0]));
  }

  async nearTexts(table: string, column: string, text: string): Promise<string[]> {
    const near = await this.database.rows<{ known: string }>(
      `SELECT known, jaro_winkler_similarity(lower(known), lower($1)) AS likeness
       FROM (SELECT DISTINCT ${column} AS known FROM ${table})
       WHERE likeness > 0.85 OR contains(lower(known), lower($1))
       ORDER BY likeness DESC, known LIMIT 5`,
      [text],
    );
    return near.map(({ known }) => known);
  }

  result(sql: string): Promise<Result> {
    return resultOf(this.database, forDuckDb(sql));
  }

  writeToUri(uri: string): Promise<void> {
    return Promise.reject(new InputError(`${uri} needs --engine spark.`));
  }

  showing<T>(_name: string, work: () => Promise<T>): Promise<T> {
    return work();
  }

  private async createTable(name: string): Promise<void> {
    await this.database.run(`CREATE TABLE ${name} AS ${forDuckDb(sharedSql(name))}`);
    await this.dataset.adopt(name);
  }

  /** DuckDB cannot spill the lists that it collects, so this runs over a slice of `source` at a time. */
  private async createSliced(name: string, source: string, key: string): Promise<void> {
    const { database } = this;
    const sql = forDuckDb(sharedSql(name));
    const rows = await database.number(`SELECT count(*) FROM ${source}`);
    // Never one, so that small data takes the same path as large.
    const slices = Math.max(2, Math.ceil(rows / ROWS_PER_SLICE));
    await database.run(`CREATE OR REPLACE TABLE ${name} AS FROM (${sql}) LIMIT 0`);
    for (let slice = 0; slice < slices; slice++) {
      await database.run(`INSERT INTO ${name}
        WITH ${source} AS (FROM main.${source} WHERE hash(${key}) % ${slices} = ${slice})
        FROM (${sql})`);
    }
  }
}
