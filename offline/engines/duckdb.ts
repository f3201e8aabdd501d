import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, type DuckDBValue } from '@duckdb/node-api';
import bindings from '@duckdb/node-bindings';

export interface DuckDbSettings {
  /** An existing folder for the database's file, and for what outgrows the memory limit. */
  readonly folder: string;
  readonly threads?: number;
  readonly memoryLimitBytes?: number;
}

/**
 * A throwaway database. It is kept in a file because only there are tables compressed, to a fifth
 * of their size in memory. It runs one statement at a time: await each before the next.
 */
export class DuckDb {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open({ folder, threads, memoryLimitBytes }: DuckDbSettings): Promise<DuckDb> {
    const instance = await DuckDBInstance.create(join(folder, 'tables.duckdb'), {
      autoinstall_known_extensions: 'false',
      temp_directory: join(folder, 'spill'),
      // Trying every method on every column would cost more time than it saves space.
      disabled_compression_methods: 'rle,alprd,fsst,dictionary,dict_fsst,zstd',
      ...(threads && { threads: String(threads) }),
      ...(memoryLimitBytes && { memory_limit: `${memoryLimitBytes}B` }),
    });
    const connection = await instance.connect();
    await connection.run(`SET TimeZone = 'UTC'; PRAGMA disable_checkpoint_on_shutdown`);
    // With the default of 1 MB, the threads of a scan mostly wait for its reader.
    await connection.run(`SET streaming_buffer_size = '32MB'`);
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

  /**
   * Streams a large result as raw vectors, six times faster than as values. Every column must be
   * of a fixed width, given in bytes, and hold no null. The buffers are valid during `visit` only.
   */
  async scan(
    sql: string,
    widths: readonly number[],
    visit: (columns: ArrayBufferLike[], rowCount: number) => void,
  ): Promise<void> {
    for await (const { chunk, rowCount } of await this.connection.stream(sql)) {
      const columns = widths.map((width, column) => {
        const vector = bindings.data_chunk_get_vector(chunk, column);
        return bindings.vector_get_data(vector, rowCount * width).buffer;
      });
      visit(columns, rowCount);
    }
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

/** A string literal, for the places where SQL takes no bound parameter. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
