import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { InputError } from '../../common/input-error.js';
import {
  type BatchRow,
  BEGIN_COMPACTION,
  checkFormat,
  CREATE_TABLES,
  hashKeysSql,
  type Rewrite,
  insertHeadSql,
  type LogDatabase,
  type RangeRow,
  SELECT_RANGE,
} from './log-database.js';
import { LogMissingError, LogUnavailableError } from './log-errors.js';

/**
 * A sequence would let a later number commit first, and a reader skip the earlier one. The lock on
 * the row of `usher_log` is held to the commit, so batches appear in order and without gaps. As one
 * statement, it holds that lock through no round trip, whatever becomes of the client.
 */
const INSERT_BATCH = `
  WITH head AS (
    UPDATE usher_log SET size = size + $1, format = greatest(format, $7)
    WHERE NOT EXISTS (SELECT 1 FROM usher_batches WHERE idempotency_key IN ($3, $6))
    RETURNING size - $1 AS start, format)
  INSERT INTO usher_batches SELECT start, $2, CASE WHEN format > 1 THEN $6 ELSE $3 END, $4, $5 FROM head
  RETURNING CASE current_setting('synchronous_commit')
    WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`;

const REWRITE = `
  UPDATE usher_batches SET ratings = changed.after
  FROM json_to_recordset($1) AS changed (start BIGINT, before TEXT, after TEXT)
  WHERE usher_batches.start = changed.start AND ratings = changed.before`;

/** Two replicas that both find no tables would clash in the catalogue. */
const LOCK_CREATION = "SELECT pg_advisory_xact_lock(hashtext('usher_log'));";
const UNDEFINED_TABLE = '42P01';

/** A log in PostgreSQL, which several replicas can share. */
export class PostgresDatabase implements LogDatabase {
  private readonly pool: pg.Pool;
  private readonly password: string | undefined;
  private isPrepared = false;

  constructor(
    private readonly connectionString: string,
    private readonly create: boolean,
  ) {
    this.password = passwordOf(connectionString);
    this.pool = new pg.Pool({
      connectionString,
      fallback_application_name: 'usher',
      max: 4,
      keepAlive: true,
      connectionTimeoutMillis: 3000,
      // The server gives up first, so that a write that we report as failed seldom commits later.
      statement_timeout: 5000,
      query_timeout: 6000,
    });
    // The pool drops an idle connection that breaks, and the next query reports the outage.
    this.pool.on('error', () => undefined);
  }

  insert({
    size,
    stamp,
    key,
    hashedKey,
    digest,
    ratings,
    format,
  }: BatchRow): Promise<string | undefined> {
    return this.whenPrepared(async () => {
      try {
        const values = [size, stamp, key, digest, ratings, hashedKey, format];
        if ((await this.pool.query(INSERT_BATCH, values)).rowCount === 1) return undefined;
      } catch (error) {
        if ((error as pg.DatabaseError).constraint !== 'usher_batches_by_key') throw error;
      }
      const taken = 'SELECT digest FROM usher_batches WHERE idempotency_key IN ($1, $2)';
      return (await this.row<{ digest: string }>(taken, key, hashedKey)).digest;
    });
  }

  select(from: number, span: number): Promise<RangeRow> {
    return this.whenPrepared(() => this.row<RangeRow>(SELECT_RANGE, from, span));
  }

  beginCompaction(): Promise<void> {
    // Apart, or the index would wait for a writer who waits for the head.
    return this.runSlowly(...BEGIN_COMPACTION.split(';'));
  }

  async rewrite(batches: readonly Rewrite[]): Promise<void> {
    await this.whenPrepared(() => this.pool.query(REWRITE, [JSON.stringify(batches)]));
  }

  endCompaction(): Promise<void> {
    const hashKeys = hashKeysSql(
      (column) => `encode(sha256(convert_to(${column}, 'UTF8')), 'hex')`,
    );
    return this.runSlowly(hashKeys, 'VACUUM ANALYZE usher_batches');
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  /** On a connection without the pool's time limits. */
  private runSlowly(...statements: string[]): Promise<void> {
    return this.whenPrepared(async () => {
      const client = new pg.Client({
        connectionString: this.connectionString,
        connectionTimeoutMillis: 3000,
      });
      await client.on('error', () => undefined).connect();
      try {
        for (const sql of statements) await client.query(sql);
      } finally {
        await client.end();
      }
    });
  }

  private async whenPrepared<T>(work: () => Promise<T>): Promise<T> {
    try {
      if (!this.isPrepared) await this.prepareTables();
      return await work();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code, message } = error as pg.DatabaseError;
      if (code === UNDEFINED_TABLE) this.isPrepared = false;
      // Only the text goes on, since the driver's errors may carry the connection's settings.
      const cause = message || String(code);
      const safe = this.password ? cause.replaceAll(this.password, '***') : cause;
      throw new LogUnavailableError(`The ratings log is unavailable: PostgreSQL: ${safe}`);
    }
  }

  private async prepareTables(): Promise<void> {
    const lookUp = "SELECT to_regclass('usher_log') IS NOT NULL AS found";
    if (!(await this.row<{ found: boolean }>(lookUp)).found) {
      if (!this.create) throw new LogMissingError('The PostgreSQL database holds no ratings log.');
      await this.pool.query(LOCK_CREATION + CREATE_TABLES + insertHeadSql(randomUUID()));
    }
    checkFormat((await this.row<{ format: number }>('SELECT format FROM usher_log')).format);
    this.isPrepared = true;
  }

  private async row<Row extends object>(sql: string, ...values: unknown[]): Promise<Row> {
    return (await this.pool.query<Row>(sql, values)).rows[0];
  }
}

/** Also checks the URL, without ever quoting it. */
function passwordOf(connectionString: string): string | undefined {
  const malformed = new InputError(
    'The PostgreSQL URL of the ratings log is malformed. Percent-encode any / ? # or @ in its password.',
  );
  // An unescaped password spills into the host and the database's name, which errors quote.
  if (/^\w+:\/\/[^/?#@]*[/?#][^=]*@/.test(connectionString)) throw malformed;
  try {
    return new pg.Client({ connectionString }).password;
  } catch (error) {
    const { path } = error as NodeJS.ErrnoException;
    throw path ? new InputError(`Cannot read ${path}, which the PostgreSQL URL names.`) : malformed;
  }
}
