import { InputError } from '../../../common/input-error.js';
import { type Progress, silentProgress } from '../../../common/progress.js';
import { DriverLink } from './driver-link.js';
import { ClusterFiles } from './files.js';
import { METASTORE_PREFIX, type SparkOptions } from './options.js';
import type { SparkField } from './schema.js';
import { DEEP_STACK } from './submit.js';

/** SQL, alone or with the values of its `:name` parameters. */
export type Query = string | { readonly sql: string; readonly args: SparkArguments };

export type SparkArguments = Readonly<Record<string, string | readonly string[] | null>>;

/** The meaning of the SQL depends on these, so no configuration may change them. */
const SETTINGS = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.ansi.doubleQuotedIdentifiers': 'true',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.session.timeZone': 'UTC',
  // Or ${env:NAME} in a user's text would be replaced.
  'spark.sql.variable.substitute': 'false',
  // With these, `decode` takes any of Java's encodings, and marks the bytes that it cannot read.
  'spark.sql.legacy.javaCharsets': 'true',
  'spark.sql.legacy.codingErrorAction': 'true',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
};

const DEFAULTS = {
  // By default it follows the cores that are up, and lines are numbered by scanning the same blocks again.
  'spark.sql.files.minPartitionNum': '64',
  // pandas writes times so.
  'spark.sql.legacy.parquet.nanosAsLong': 'true',
  'spark.ui.showConsoleProgress': 'false',
  // Spelling out plans for Spark's own page can take longer than running them.
  'spark.sql.ui.explainMode': 'simple',
  'spark.sql.maxPlanStringLength': '20000',
};

/** What an application is for. */
export interface SparkJob {
  readonly data?: string;
  /** Of the metastore, if tables are to be registered. */
  readonly database?: string;
  readonly progress?: Progress;
}

/** The settings of MLlib's ALS, by the names of its setters. */
export interface AlsParams {
  readonly Rank: number;
  readonly MaxIter: number;
  readonly NumBlocks: number;
  readonly Seed: number;
  readonly ImplicitPrefs: boolean;
  readonly RegParam: number;
  readonly Alpha: number;
}

/** One Spark application. It runs one request at a time: await each before the next. */
export class Spark {
  readonly files: ClusterFiles;

  private constructor(private readonly link: DriverLink) {
    this.files = new ClusterFiles(link);
  }

  static start(
    options: SparkOptions,
    { data, database, progress = silentProgress }: SparkJob,
  ): Promise<Spark> {
    return progress.stage('starting Spark', async () => {
      const link = await DriverLink.open(options, (message) => progress.warn(message));
      // Spark's tables end with the application, unless Hive's metastore lists them.
      const usesMetastore = database !== undefined || data?.startsWith(METASTORE_PREFIX);
      const metastore = usesMetastore && { 'spark.sql.catalogImplementation': 'hive' };
      try {
        await link.ask('start', {
          settings: SETTINGS,
          defaults: { ...DEFAULTS, ...metastore },
          java: DEEP_STACK,
        });
      } catch (error) {
        await link.close();
        throw error;
      }
      return new Spark(link);
    });
  }

  /** The same progress, whose bars also follow Spark's running job. */
  following(progress: Progress): Progress {
    return {
      warn: (message) => progress.warn(message),
      stage: (name, work) =>
        progress.stage(name, async (advance) => {
          this.link.onProgress = advance;
          try {
            return await work(advance);
          } finally {
            this.link.onProgress = undefined;
          }
        }),
    };
  }

  setting(key: string): Promise<string> {
    return this.link.ask('setting', { key });
  }

  /** Runs a statement that is no query, such as CREATE or SHOW. */
  run(sql: string): Promise<Record<string, string | boolean>[]> {
    return this.link.ask('run', { sql });
  }

  /** Names a query, which runs whenever it is read. */
  define(name: string, query: Query): Promise<void> {
    return this.link.ask('define', { name, ...fieldsOf(query) });
  }

  /** Runs a query, and has the executors keep its rows: those of one `key` together. */
  keep(name: string, query: Query, key?: string): Promise<void> {
    return this.link.ask('keep', { name, ...fieldsOf(query), key: key ?? null });
  }

  /** Names the rows of some files. Spark's facts about a row's file are in the column `_file`. */
  read(name: string, kind: 'text' | 'parquet', uri: string): Promise<void> {
    return this.link.ask('read', { name, kind, uri: uri.replace(/[\\*?[\]{}]/g, '\\$&') });
  }

  /** Names the rows of a local file of JSON lines, which have these columns. */
  upload(name: string, schema: string, path: string): Promise<void> {
    return this.link.ask('upload', { name, schema, path });
  }

  async columns(query: Query): Promise<SparkField[]> {
    return (await this.link.ask<{ fields: SparkField[] }>('schema', fieldsOf(query))).fields;
  }

  /** Brings the rows here as JSON texts, in order. The driver holds two partitions at a time. */
  stream(query: Query, take: (rows: string[]) => void | Promise<void>): Promise<void> {
    const asJson = around(
      query,
      (sql) => `SELECT to_json(struct(*), map('ignoreNullFields', 'false')) FROM (${sql}\n)`,
    );
    return this.link.ask('texts', fieldsOf(asJson), take);
  }

  /** A small result. The caller states the row type; a BIGINT past 2^53 must come as text. */
  async rows<Row>(query: Query): Promise<Row[]> {
    const rows: Row[] = [];
    await this.stream(query, (lines) => {
      for (const line of lines) rows.push(JSON.parse(line) as Row);
    });
    return rows;
  }

  /** The one number that a query gives. */
  async number(query: Query): Promise<number> {
    const [row] = await this.rows<Record<string, number>>(query);
    return Object.values(row)[0];
  }

  /** Has the executors write a new folder of Parquet files, and counts its rows. */
  async write(query: Query, uri: string): Promise<number> {
    const count = await this.link.ask<number>('write', { ...fieldsOf(query), uri });
    // Spark reports success even where each executor has written to a disk of its own.
    if ((await this.files.list(uri))?.some(({ name }) => name.endsWith('.parquet'))) {
      await this.read('written', 'parquet', uri);
      if ((await this.number('SELECT count(*) FROM written')) === count) return count;
    }
    throw new InputError(
      `What the executors wrote is not all at ${uri}. --out must be storage that they and this machine share.`,
    );
  }

  /** Fits ALS to `user, item, rating`, and names `id, features` as NAME_users and NAME_items. */
  factorise(name: string, sql: string, params: AlsParams): Promise<void> {
    const reals = { RegParam: String(params.RegParam), Alpha: String(params.Alpha) };
    return this.link.ask('factorise', { name, sql, params: { ...params, ...reals } });
  }

  /** Writes XᵀX to a local file as float64, for X given as BIGINT row, BIGINT column, DOUBLE value. */
  gramian(sql: string, rows: number, columns: number, path: string): Promise<void> {
    return this.link.ask('gramian', { sql, rows, columns, path });
  }

  close(): Promise<void> {
    return this.link.close();
  }
}

/** A query that is built on another, and keeps its parameters. */
export function around(query: Query, outer: (sql: string) => string): Query {
  const { sql, args } = fieldsOf(query);
  return { sql: outer(sql), args };
}

function fieldsOf(query: Query): Exclude<Query, string> {
  return typeof query === 'string' ? { sql: query, args: {} } : query;
}

/** A string literal. Unlike DuckDB, Spark gives the backslash a meaning. */
export function sparkText(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
