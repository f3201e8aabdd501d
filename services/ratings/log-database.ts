import { InputError } from '../../common/input-error.js';

/**
 * All formats have the same tables, and the first write or compaction raises an older one. Format 1 has
 * only ratings, and its keys in plain text. Format 2 has no gaps, and no times in its stamps.
 */
export const LOG_FORMAT = 3;

/**
 * The same in SQLite and PostgreSQL. A batch is one row, so it is stored whole or not at all. Rows
 * below 0 are no batches, so that a role which cannot alter tables can keep them: the row at −1 has the
 * fingerprint of the data set in `digest`, and the saved tally in `ratings` with its position in `stamp`. The
 * one at −2 − N has the key of an emptied batch N.
 */
export const CREATE_TABLES = `
  CREATE TABLE IF NOT EXISTS usher_log (
    format INTEGER NOT NULL,
    id TEXT NOT NULL,
    size BIGINT NOT NULL -- entries ever written
  );
  CREATE TABLE IF NOT EXISTS usher_batches (
    start BIGINT PRIMARY KEY, -- entries written before
    stamp TEXT NOT NULL, -- the database's time in milliseconds, a dot, and a random part
    idempotency_key TEXT,
    digest TEXT,
    ratings TEXT NOT NULL -- JSON: a list of entries
  );
  CREATE UNIQUE INDEX IF NOT EXISTS usher_batches_by_key
    ON usher_batches (idempotency_key) WHERE idempotency_key IS NOT NULL;`;

export function insertHeadSql(id: string): string {
  return `INSERT INTO usher_log SELECT ${LOG_FORMAT}, '${id}', 0
    WHERE NOT EXISTS (SELECT 1 FROM usher_log);`;
}

/** A key may hold a user's id, so only its hash is kept. No key has a space. */
export const HASHED = 'sha256 ';

/** In milliseconds; 0 for a stamp from before format 3, and for none. */
export function timeOfStamp(stamp: string | null): number {
  return Number(/^(\d+)\./.exec(stamp ?? '')?.[1] ?? 0);
}

export type SqlValue = string | number | null;

export interface BatchRow {
  readonly size: number;
  /** The random part of the stamp. */
  readonly nonce: string;
  /** Only to look for, since format 1 stored it so. */
  readonly key: string | null;
  readonly hashedKey: string | null;
  /** Of the request, where it has a key. */
  readonly digest: string | null;
  readonly ratings: string;
}

/** It takes effect only if the batch is still as it was read. An emptied batch leaves nothing but its key. */
export interface Rewrite {
  readonly start: number;
  readonly before: string;
  readonly after: string;
}

/** What the log needs of a database. It connects when first used, and again after a failure. */
export interface LogDatabase {
  /** Resolves once the batch is durable. If its key is taken, gives the digest stored under it. */
  insert(batch: BatchRow): Promise<string | undefined>;
  /** Runs one short statement of the SQL that both databases share, with `$1` and so on for the values. */
  rows<Row extends object>(sql: string, ...values: SqlValue[]): Promise<Row[]>;
  /** The SQL for the hexadecimal SHA-256 of a column. */
  sha256Sql(column: string): string;
  rewrite(batches: readonly Rewrite[]): Promise<void>;
  /** Clears out what changed rows have left in the database's files, and holds up no write for long. */
  reclaim(): Promise<void>;
  close(): Promise<void>;
}

export function checkFormat(format: number): void {
  if (format > LOG_FORMAT) {
    throw new InputError(
      `The ratings log has format ${format}, and this Usher reads up to ${LOG_FORMAT}. Upgrade Usher.`,
    );
  }
}
