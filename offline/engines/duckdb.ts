import { join } from 'node:path';
import {
  type DuckDBAppender,
  type DuckDBConnection,
  DuckDBDataChunk,
  DuckDBInstance,
  type DuckDBMaterializedResult,
  type DuckDBType,
  type DuckDBValue,
} from '@duckdb/node-api';
import bindings from '@duckdb/node-bindings';
import { usableCores } from '../../common/cores.js';

const SLICE_ROWS = 2 ** 20;
/** What a thread holds at once and cannot spill, such as its buffers of CSV. */
const BYTES_PER_THREAD = 100e6;

/** The buffers are valid only until it returns. */
type ChunkVisitor = (columns: ArrayBufferLike[], rowCount: number) => void;

type RawVector = Int32Array<ArrayBuffer> | Float64Array<ArrayBuffer>;

export interface DuckDbSettings {
  /** An existing folder for what outgrows the memory limit. */
  readonly folder: string;
  readonly threads?: number;
  readonly memoryLimitBytes?: number;
}

/** A throwaway database in memory. It runs one statement at a time: await each before the next. */
export class DuckDb {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open({
    folder,
    threads = usableCores(),
    memoryLimitBytes,
  }: DuckDbSettings): Promise<DuckDb> {
    const affordable = Math.max(Math.floor((memoryLimitBytes ?? Infinity) / BYTES_PER_THREAD), 1);
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      temp_directory: join(folder, 'spill'),
      threads: String(Math.min(threads, affordable)),
      ...(memoryLimitBytes && { memory_limit: `${memoryLimitBytes}B` }),
    });
    const connection = await instance.connect();
    await connection.run(`SET TimeZone = 'UTC'`);
    return new DuckDb(instance, connection);
  }

  async run(sql: string, values?: DuckDBValue[]): Promise<void> {
    await this.connection.run(sql, values);
  }

  /** A small result as objects. The caller states the row type; a BIGINT is a `bigint`. */
  async rows<Row>(sql: string, values?: DuckDBValue[]): Promise<Row[]> {
    const reader = await this.connection.runAndReadAll(sql, values);
    return reader.getRowObjectsJS() as Row[];
  }

  /** The one number that a query gives. */
  async number(sql: string): Promise<number> {
    const reader = await this.connection.runAndReadAll(sql);
    return Number(reader.value(0, 0));
  }

  /** The names and types of a query's columns, without running it. */
  async columns(sql: string): Promise<{ name: string; type: DuckDBType }[]> {
    const result = await this.connection.run(`SELECT * FROM (${sql}) LIMIT 0`);
    return result.columnNames().map((name, index) => ({ name, type: result.columnType(index) }));
  }

  /** Whether there is a table or a view of this name. */
  async has(table: string): Promise<boolean> {
    const sql = 'SELECT 1 FROM information_schema.tables WHERE table_name = $1';
    return (await this.rows(sql, [table])).length > 0;
  }

  /** Frees a table's memory. A view has none, and stays. */
  async drop(table: string): Promise<void> {
    const tables = await this.rows('SELECT 1 FROM duckdb_tables() WHERE table_name = $1', [table]);
    if (tables.length > 0) await this.run(`DROP TABLE ${table}`);
  }

  /**
   * Visits a result as raw vectors, six times faster than as values. Every column must be of a
   * fixed width, given in bytes, and hold no null.
   */
  async scan(sql: string, widths: readonly number[], visit: ChunkVisitor): Promise<void> {
    visitChunks(await this.connection.run(sql), widths, visit);
  }

  /**
   * As `scan`, for a large table, in the order of its rows. DuckDB prepares the next slice while
   * this thread visits the last; streaming would switch threads for every 2,048 rows.
   */
  async scanTable(
    table: string,
    columns: string,
    widths: readonly number[],
    visit: ChunkVisitor,
  ): Promise<void> {
    const end = await this.number(`SELECT coalesce(max(rowid) + 1, 0) FROM ${table}`);
    const slice = (start: number): Promise<DuckDBMaterializedResult> =>
      this.connection.run(
        `SELECT ${columns} FROM ${table} WHERE rowid >= ${start} AND rowid < ${start + SLICE_ROWS}`,
      );
    let result = await slice(0);
    for (let start = 0; start < end; start += SLICE_ROWS) {
      const next = slice(start + SLICE_ROWS);
      try {
        visitChunks(result, widths, visit);
      } finally {
        result = await next;
      }
    }
  }

  /** Adds the rows that `fill` gives to a table. */
  async append(table: string, fill: (appender: DuckDBAppender) => void): Promise<void> {
    const appender = await this.connection.createAppender(table);
    try {
      fill(appender);
    } finally {
      appender.closeSync();
    }
  }

  /** Adds rows from raw vectors, as `scan` gives them: one for each column, and of its type. */
  async appendVectors(table: string, columns: readonly RawVector[]): Promise<void> {
    await this.append(table, (appender) => {
      const types = columns.map((_, at) => appender.columnType(at));
      for (let first = 0, size = bindings.vector_size(); first < columns[0].length; first += size) {
        const rows = DuckDBDataChunk.create(types, Math.min(size, columns[0].length - first));
        columns.forEach((column, at) => {
          const { buffer, byteOffset, byteLength } = column.subarray(first, first + size);
          const vector = bindings.data_chunk_get_vector(rows.chunk, at);
          bindings.copy_data_to_vector(vector, 0, buffer, byteOffset, byteLength);
        });
        appender.appendDataChunk(rows);
      }
    });
  }

  /** Does some work with a setting changed to `value`, which is SQL. */
  async withSetting(name: string, value: string, work: () => Promise<void>): Promise<void> {
    await this.run(`SET ${name} = ${value}`);
    await work().finally(() => this.run(`RESET ${name}`));
  }

  /** Makes the running statement, if any, fail. */
  interrupt(): void {
    this.connection.interrupt();
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
  }
}

function visitChunks(
  result: DuckDBMaterializedResult,
  widths: readonly number[],
  visit: ChunkVisitor,
): void {
  for (let index = 0; index < result.chunkCount; index++) {
    const { chunk, rowCount } = result.getChunk(index);
    const columns = widths.map((width, column) => {
      const vector = bindings.data_chunk_get_vector(chunk, column);
      return bindings.vector_get_data(vector, rowCount * width).buffer;
    });
    visit(columns, rowCount);
  }
}

/** A string literal, for the places where SQL takes no bound parameter. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
