import { randomUUID } from 'node:crypto';
import type pg from 'pg';
import { InputError } from '../../../common/input-error.js';
import {
  type BatchRow,
  checkFormat,
  CREATE_TABLES,
  insertHeadSql,
  LOG_FORMAT,
  type LogDatabase,
  type Rewrite,
  type SqlValue,
} from '../log-database.js';
import { LogMissingError, LogUnavailableError } from '../log-errors.js';
import { Connection } from './connection.js';

/**
 * A sequence would let a later number commit first, and a reader skip the earlier one. The lock on
 * the row of `usher_log` is held to the commit, so batches and their stamps appear in order. The
 * commit is sent with it, so it holds that lock through no round trip.
 */
const INSERT_BATCH = `
  WITH head AS (
    UPDATE usher_log SET size = size + $1, format = greatest(format, ${LOG_FORMAT})
    WHERE NOT EXISTS (SELECT 1 FROM usher_batches WHERE idempotency_key IN ($3, $6))
    RETURNING size - $1 AS start)
  INSERT INTO usher_batches SELECT start,
    CAST(floor(1000 * extract(EPOCH FROM clock_timestamp())) AS BIGINT) || '.' || $2, $6, $4, $5 FROM head
  RETURNING CASE current_setting('synchronous_commit')
    WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`;

const REWRITE = `
  WITH changed AS (
    SELECT * FROM json_to_recordset($1::JSON) AS given (start BIGINT, before TEXT, after TEXT)),
  removed AS (
    DELETE FROM usher_batches AS old USING changed
    WHERE old.start = changed.start AND ratings = before AND after = '[]' AND idempotency_key IS NULL)
  UPDATE usher_batches AS old
  SET ratings = after, start = CASE after WHEN '[]' THEN -2 - old.start ELSE old.start END FROM changed
  WHERE old.start = changed.start AND ratings = before AND (after <> '[]' OR idempotency_key IS NOT NULL)`;

/** A table without a key cannot be updated while a publication has it, unless whole rows identify it. */
const IDENTIFY_HEAD = 'ALTER TABLE usher_log REPLICA IDENTITY FULL';
/** On a standby, for a role that does not own the table, or while another holds it. */
const MAY_NOT_ALTER = ['25006', '42501', '55P03'];
/** A table that is gone, or one that lacks a replica identity. */
const NEEDS_PREPARING = ['42P01', '55000'];

/**
 * Replicas that all find no tables take turns, and only the first runs any DDL: even with `IF NOT EXISTS`
 * it locks the tables, and would deadlock with a write. `to_regclass` could answer from a stale cache here.
 */
const createLogSql = (id: string): string => `
  SELECT pg_advisory_xact_lock(hashtext('usher_log'));
  DO $$ BEGIN
    IF NOT EXISTS (SELECT 1 FROM pg_class WHERE relname = 'usher_log' AND pg_table_is_visible(oid)) THEN
      ${CREATE_TABLES} ${insertHeadSql(id)} ${IDENTIFY_HEAD};
    END IF;
  END $$`;

/** A log in PostgreSQL, which several replicas can share. */
export class PostgresDatabase implements LogDatabase {
  private readonly connection: Connection;
  private readonly password: string | undefined;
  /** Shared by all calls, so that a burst of writes prepares once. */
  private prepared: Promise<void> | undefined;

  constructor(
    url: string,
    /** Only until a log is found: one that is dropped later is not quietly replaced by an empty one. */
    private create: boolean,
  ) {
    this.connection = new Connection(url);
    this.password = this.connection.password;
  }

  insert({ size, nonce, key, hashedKey, digest, ratings }: BatchRow): Promise<string | undefined> {
    return this.whenPrepared(async () => {
      try {
        const values = [size, nonce, key, digest, ratings, hashedKey];
        if ((await this.connection.query(INSERT_BATCH, ...values)).rowCount === 1) return undefined;
      } catch (error) {
        if ((error as pg.DatabaseError).constraint !== 'usher_batches_by_key') throw error;
      }
      const taken = 'SELECT digest FROM usher_batches WHERE idempotency_key IN ($1, $2)';
      return (await this.row<{ digest: string }>(taken, key, hashedKey)).digest;
    });
  }

  async rows<Row extends object>(sql: string, ...values: SqlValue[]): Promise<Row[]> {
    return (await this.whenPrepared(() => this.connection.query<Row>(sql, ...values))).rows;
  }

  sha256Sql(column: string): string {
    return `encode(sha256(convert_to(${column}, 'UTF8')), 'hex')`;
  }

  async rewrite(batches: readonly Rewrite[]): Promise<void> {
    await this.whenPrepared(() => this.connection.query(REWRITE, JSON.stringify(batches)));
  }

  /** For a role that does not own the table, the server skips this and leaves it to autovacuum. */
  reclaim(): Promise<void> {
    return this.whenPrepared(() => this.connection.runSlowly('VACUUM ANALYZE usher_batches'));
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async whenPrepared<T>(work: () => Promise<T>): Promise<T> {
    try {
      await (this.prepared ??= this.prepareTables().catch((error: unknown) => {
        this.prepared = undefined;
        throw error;
      }));
      return await work();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code, message } = error as pg.DatabaseError;
      if (NEEDS_PREPARING.includes(code ?? '')) this.prepared = undefined;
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
      await this.connection.query(createLogSql(randomUUID()));
    }
    this.create = false;
    checkFormat((await this.row<{ format: number }>('SELECT format FROM usher_log')).format);
    const lacksIdentity =
      "SELECT relreplident = 'd' AS lacks FROM pg_class WHERE oid = 'usher_log'::regclass";
    if ((await this.row<{ lacks: boolean }>(lacksIdentity)).lacks) {
      // A backup holds the table for long, and then this is left until a write needs it.
      await this.connection
        .query(`SET LOCAL lock_timeout = 500; ${IDENTIFY_HEAD}`)
        .catch((error: pg.DatabaseError) => {
          if (!MAY_NOT_ALTER.includes(error.code ?? '')) throw error;
        });
    }
  }

  private async row<Row extends object>(sql: string, ...values: SqlValue[]): Promise<Row> {
    return (await this.connection.query<Row>(sql, ...values)).rows[0];
  }
}
