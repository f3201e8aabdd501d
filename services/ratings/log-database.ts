import { InputError } from '../../common/input-error.js';

/**
 * Format 1 has the same tables, with only ratings in its batches and with its keys in plain text. The
 * first write or compaction raises it.
 */
export const LOG_FORMAT = 2;

/** The same in SQLite and PostgreSQL. A batch is one row, so it is stored whole or not at all. */
export const CREATE_TABLES = `
  CREATE TABLE IF NOT EXISTS usher_log (
    format INTEGER NOT NULL,
    id TEXT NOT NULL,
    size BIGINT NOT NULL -- entries ever written
  );
  CREATE TABLE IF NOT EXISTS usher_batches (
    start BIGINT PRIMARY KEY, -- entries written before
    stamp TEXT NOT NULL,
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

/** A batch that compaction has emptied keeps its row, for its stamp and its key. Readers skip it. */
export const BEGIN_COMPACTION = `
  CREATE INDEX IF NOT EXISTS usher_batches_in_use ON usher_batches (start) WHERE ratings <> '[]';
  UPDATE usher_log SET format = ${LOG_FORMAT} WHERE format < ${LOG_FORMAT}`;

/** A key may hold a user's id, so only its hash is kept. No key has a space. */
export const HASHED = 'sha256 ';

/** `hash` gives the SQL for the hexadecimal SHA-256 of a column. */
export function hashKeysSql(hash: (column: string) => string): string {
  const hashed = `'${HASHED}' || ${hash('usher_batches.idempotency_key')}`;
  return `UPDATE usher_batches SET idempotency_key = CASE
    WHEN NOT EXISTS (SELECT 1 FROM usher_batches AS other WHERE other.idempotency_key = ${hashed}) THEN ${hashed} END
    WHERE idempotency_key NOT LIKE '${HASHED}%'`;
}

/** One statement, so that all of its parts see the log at the same moment. */
export const SELECT_RANGE = `
  SELECT format, id, CAST(size AS DOUBLE PRECISION) AS size,
    CAST(coalesce((SELECT min(start) FROM usher_batches WHERE start >= $1), size) AS DOUBLE PRECISION) AS first,
    CAST(coalesce((SELECT min(start) FROM usher_batches WHERE start >= bound), size) AS DOUBLE PRECISION) AS next,
    (SELECT stamp FROM usher_batches WHERE start < $1 ORDER BY start DESC LIMIT 1) AS "stampBefore",
    (SELECT stamp FROM usher_batches WHERE start < bound ORDER BY start DESC LIMIT 1) AS "lastStamp",
    (SELECT string_agg('[' || start || ',' || ratings || ']', ',' ORDER BY start) FROM usher_batches
      WHERE start >= $1 AND start < bound AND ratings <> '[]') AS batches
  FROM (
    SELECT *, $2 + coalesce((SELECT start FROM usher_batches
      WHERE start >= $1 AND ratings <> '[]' ORDER BY start LIMIT 1), size) AS bound
    FROM usher_log) AS head`;

export interface RangeRow {
  readonly format: number;
  readonly id: string;
  readonly size: number;
  /** Where the range's first batch starts, and the first one after it. */
  readonly first: number;
  readonly next: number;
  readonly stampBefore: string | null;
  readonly lastStamp: string | null;
  /** The JSON of each batch as `[start, entries]`, with commas between. */
  readonly batches: string | null;
}

export interface BatchRow {
  readonly size: number;
  /** Random, so that a position in a log that was since restored or recreated is known as such. */
  readonly stamp: string;
  /** Only to look for, since format 1 stored it so. */
  readonly key: string | null;
  readonly hashedKey: string | null;
  /** Of the request, where it has a key. */
  readonly digest: string | null;
  readonly ratings: string;
}

/** It takes effect only if the batch is still as it was read. */
export interface Rewrite {
  readonly start: number;
  readonly before: string;
  readonly after: string;
}

/** What the log needs of a database. It connects when first used, and again after a failure. */
export interface LogDatabase {
  /** Resolves once the batch is durable. If its key is taken, gives the digest stored under it. */
  insert(batch: BatchRow): Promise<string | undefined>;
  /** The batches from `from` on, to `span` positions past the first that is not empty. */
  select(from: number, span: number): Promise<RangeRow>;
  beginCompaction(): Promise<void>;
  rewrite(batches: readonly Rewrite[]): Promise<void>;
  /** Hashes the keys, and clears out what the rewritten batches have left in the database's files. */
  endCompaction(): Promise<void>;
  close(): Promise<void>;
}

export function checkFormat(format: number): void {
  if (format > LOG_FORMAT) {
    throw new InputError(
      `The ratings log has format ${format}, and this Usher reads up to ${LOG_FORMAT}. Upgrade Usher.`,
    );
  }
}
