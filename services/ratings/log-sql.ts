// How a log is read, in the SQL that SQLite and PostgreSQL share.

/** A page ends with the batch that takes it past either. */
const PAGE = { bytes: 400_000, rows: 5000 };

/** PostgreSQL's driver would give a BIGINT as text. */
export const asNumber = (sql: string): string => `CAST(${sql} AS DOUBLE PRECISION)`;

const stampBefore = (position: string): string =>
  `(SELECT stamp FROM usher_batches WHERE start >= 0 AND start < ${position} ORDER BY start DESC LIMIT 1)`;

export const SELECT_HEAD = `SELECT format, id, ${asNumber('size')} AS size FROM usher_log`;

export interface HeadRow {
  readonly format: number;
  readonly id: string;
  readonly size: number;
}

/** A page from `$1` on, and at most to `$2`. It is one statement, so that all of its parts see the log at the same moment. */
export const SELECT_PAGE = `
  WITH head AS MATERIALIZED (
    SELECT *, coalesce((
      SELECT start FROM (
        SELECT start, row_number() OVER so_far AS place, sum(bytes) OVER so_far - bytes AS earlier
        FROM (SELECT start, octet_length(ratings) AS bytes FROM usher_batches
          WHERE start >= $1 ORDER BY start LIMIT ${PAGE.rows + 1}) AS ahead
        WINDOW so_far AS (ORDER BY start ROWS UNBOUNDED PRECEDING)) AS sized
      WHERE earlier >= ${PAGE.bytes} OR place > ${PAGE.rows} OR start >= $2 LIMIT 1), size) AS bound
    FROM usher_log)
  SELECT format, id, ${asNumber('size')} AS size, ${asNumber('bound')} AS next,
    ${stampBefore('$1')} AS "stampBefore", ${stampBefore('bound')} AS "lastStamp",
    (SELECT string_agg('[' || start || ',' || ratings || ']', ',' ORDER BY start) FROM usher_batches
      WHERE start >= $1 AND start < bound) AS batches
  FROM head`;

export interface PageRow extends HeadRow {
  /** The position after the page. */
  readonly next: number;
  readonly stampBefore: string | null;
  readonly lastStamp: string | null;
  /** The JSON of each batch as `[start, entries]`, with commas between. */
  readonly batches: string | null;
}

/** Within a JSON string these quotation marks would be escaped, so no user's text matches. */
export const SELECT_ERASURES = `SELECT ratings FROM usher_batches
  WHERE start >= $1 AND start < $2 AND ratings LIKE '%"type":"erase%' ORDER BY start`;

export const SELECT_KEY = 'SELECT digest FROM usher_batches WHERE idempotency_key = $1';

export const SELECT_FINGERPRINT = 'SELECT digest FROM usher_batches WHERE start = -1';
export const SET_FINGERPRINT = `INSERT INTO usher_batches VALUES (-1, '', NULL, $1, '[]')
  ON CONFLICT (start) DO UPDATE SET digest = excluded.digest`;

/** The position is padded, so that an older tally never takes the place of a newer one. */
export const SELECT_TALLY_POSITION = 'SELECT stamp FROM usher_batches WHERE start = -1';
export const SELECT_TALLY = 'SELECT stamp, ratings FROM usher_batches WHERE start = -1';
export const SET_TALLY = `INSERT INTO usher_batches VALUES (-1, $1, NULL, NULL, $2)
  ON CONFLICT (start) DO UPDATE SET stamp = excluded.stamp, ratings = excluded.ratings WHERE usher_batches.stamp <= excluded.stamp`;
