import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { withIdTexts } from '../../datasets/spark/number-ids.js';
import { encodeTextIds, textColumnOf } from '../../datasets/tables/text-ids.js';
import { withParameters } from '../../engines/dialect.js';
import { sqlName } from '../../engines/duckdb.js';
import { around, type Query, type Spark } from '../../engines/spark/session.js';
import { nearMatches } from '../near-matches.js';
import type { OutputOptions } from '../output/output-options.js';
import { isIdName, type Result, resultOf } from '../output/result.js';
import { writeResult } from '../output/write-result.js';
import { writeToUri } from '../output/write-to-uri.js';
import { type SharedTable, sharedSql } from '../shared-tables.js';
import type { BoundValue, ReportEngine } from './report-engine.js';
import { profileNormsSql } from './spark-profile-norms.js';

const NEAR_CANDIDATES = 50;

export class SparkReports implements ReportEngine {
  private readonly spark: Spark;
  private readonly types = new Map<string, string>();
  private readonly args: Record<string, BoundValue> = {};

  constructor(readonly dataset: ClusterDataset) {
    this.spark = dataset.spark;
  }

  has(table: string): Promise<boolean> {
    return Promise.resolve(this.dataset.defined.has(table));
  }

  async defineView(name: string, sql: string): Promise<void> {
    await this.spark.define(name, this.bound(sql));
    this.dataset.defined.add(name);
  }

  async createShared(name: string, shared: SharedTable): Promise<void> {
    switch (shared.kind) {
      case 'current':
        return this.defineView(name, await this.dataset.currentRowsSql(shared.of));
      case 'norms':
        return this.keep(name, profileNormsSql('likes', 'tag_vectors'));
      case 'table':
      case 'dense':
        return this.keep(name, sharedSql(name));
      case 'view':
      case 'sliced':
        return this.defineView(name, sharedSql(name));
    }
  }

  bind(name: string, type: string, value: BoundValue): Promise<void> {
    this.types.set(name, value !== null && typeof value === 'object' ? `ARRAY<${type}>` : type);
    this.args[name] = value;
    return Promise.resolve();
  }

  async texts(sql: string): Promise<string[]> {
    const rows = await this.spark.rows<object>(this.bound(sql));
    return rows.map((row) => String(Object.values(row)[0]));
  }

  async nearTexts(table: string, column: string, text: string): Promise<string[]> {
    const rows = await this.spark.rows<{ known: string }>({
      sql: `SELECT known FROM (SELECT DISTINCT ${column} AS known FROM ${table} WHERE ${column} IS NOT NULL)
        ORDER BY if(contains(lower(known), lower(:text)), 0, levenshtein(lower(known), lower(:text))), known
        LIMIT ${NEAR_CANDIDATES}`,
      args: { text },
    });
    return nearMatches(
      text,
      rows.map(({ known }) => known),
    );
  }

  /** Brings the rows here, where they are written out as DuckDB's own are. */
  async result(sql: string): Promise<Result> {
    const { database } = this.dataset.context;
    const { query } = await this.withTexts(sql);
    await this.dataset.download(query, 'result');
    await encodeTextIds(database, 'result', []);
    return resultOf(database, 'FROM result');
  }

  /** Parquet is a folder of parts. Any other format is one file, laid out here. */
  writeToUri(uri: string, output: OutputOptions, prepare: () => Promise<string>): Promise<void> {
    return writeToUri(this.spark.files, uri, async (draft) => {
      const sql = await prepare();
      if (output.format === 'parquet') return this.writeParquet(sql, draft);
      const path = this.dataset.context.scratch.newPath();
      await writeResult(await this.result(sql), path, output);
      await this.spark.files.put(path, draft);
    });
  }

  showing<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.spark.following(this.dataset.context.progress).stage(name, work);
  }

  /** Has the executors write the rows as a folder of Parquet files, so that none comes here. */
  private async writeParquet(sql: string, uri: string): Promise<void> {
    const { query, names, ids } = await this.withTexts(sql);
    const cells = names.map((name) =>
      ids.includes(name)
        ? `coalesce(${textColumnOf(name)}, ${name}::STRING) AS ${name}`
        : sqlName(name),
    );
    await this.spark.write(
      around(query, (rows) => `SELECT ${cells.join(', ')} FROM (${rows})`),
      uri,
    );
  }

  private async keep(name: string, sql: string): Promise<void> {
    await this.spark.keep(name, this.bound(sql));
    this.dataset.defined.add(name);
  }

  /** `ids` are the columns that have gained a text beside them. */
  private async withTexts(sql: string): Promise<{ query: Query; names: string[]; ids: string[] }> {
    const columns = await this.spark.columns(this.bound(sql));
    const all = columns.filter(({ name, type }) => type === 'long' && isIdName(name));
    const ids = this.dataset.hasTextIds ? all.map(({ name }) => name) : [];
    return {
      query: withIdTexts(this.bound(sql), ids),
      names: columns.map(({ name }) => name),
      ids,
    };
  }

  private bound(sql: string): Query {
    const typed = withParameters(sql, (name) => `CAST(:${name} AS ${this.types.get(name)})`);
    return { sql: typed, args: this.args };
  }
}
