import { InputError } from '../../common/input-error.js';

/** Raise it whenever the tables change, and keep the older formats opening. */
const LOG_FORMAT = 1;

/** The same in SQLite and PostgreSQL. A batch is one row, so it is stored whole or not at all. */
export const CREATE_TABLES = `
  CREATE TABLE IF NOT EXISTS usher_log (
    format INTEGER NOT NULL,
    id TEXT NOT NULL,
    size BIGINT NOT NULL -- ratings in all batches
  );
  CREATE TABLE IF NOT EXISTS usher_batches (
    start BIGINT PRIMARY KEY, -- ratings in the batches before
    stamp TEXT NOT NULL,
    idempotency_key TEXT,
    digest TEXT,
    ratings TEXT NOT NULL -- JSON: [[user, movie, rating, time], ...]
  );
  CREATE UNIQUE INDEX IF NOT EXISTS usher_batches_by_key
    ON usher_batches (idempotency_key) WHERE idempotency_key IS NOT NULL;`;

export function insertHeadSql(id: string): string {
  return `INSERT INTO usher_log SELECT ${LOG_FORMAT}, '${id}', 0
    WHERE NOT EXISTS (SELECT 1 FROM usher_log);`;
}

/** One statement, so that all of its parts see the log at the same moment. */
export const SELECT_RANGE = `
  SELECT format, id, CAST(size AS DOUBLE PRECISION) AS size,
    (SELECT stamp FROM usher_batches WHERE start < $1 ORDER BY start DESC LIMIT 1) AS "stampBefore",
    (SELECT stamp FROM usher_batches WHERE start < $2 ORDER BY start DESC LIMIT 1) AS "lastStamp",
    (SELECT string_agg(ratings, ',' ORDER BY start) FROM usher_batches
      WHERE start >= $1 AND start < $2) AS batches
  FROM usher_log`;

export interface RangeRow {
  readonly format: number;
  readonly id: string;
  readonly size: number;
  readonly stampBefore: string | null;
  readonly lastStamp: string | null;
  /** The JSON of each batch, with commas between. */
  readonly batches: string | null;
}

export interface BatchRow {
  readonly size: number;
  /** Random, so that a position in a log that was since restored or recreated is known as such. */
  readonly stamp: string;
  readonly key: string | null;
  /** Of the request, where it has a key. */
  readonly digest: string | null;
  readonly ratings: string;
}

/** What the log needs of a database. It connects when first used, and again after a failure. */
export interface LogDatabase {
  /** Resolves once the batch is durable. If its key is taken, gives the digest stored under it. */
  insert(batch: BatchRow): Promise<string | undefined>;
  /** The batches that start from `from` and before `to`. */
  select(from: number, to: number): Promise<RangeRow>;
  close(): Promise<void>;
}

export function checkFormat(format: number): void {
  if (format > LOG_FORMAT) {
    throw new InputError(
      `The ratings log has format ${format}, and this Usher reads up to ${LOG_FORMAT}. Upgrade Usher.`,
    );
  }
}
