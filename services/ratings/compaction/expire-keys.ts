import { HASHED, type LogDatabase, timeOfStamp } from '../log-database.js';
import { asNumber } from '../log-sql.js';

const KEYS_LAST_MS = 7 * 86_400_000;
/** The rows of one statement, which writers have to wait for. */
const AT_ONCE = 2000;

/** The position of the first batch, or of the first key that is left of one, from `$1` on. */
const FIRST_FROM = `
  SELECT ${asNumber('position')} AS position, stamp FROM (
    SELECT * FROM (SELECT start AS position, stamp FROM usher_batches WHERE start >= $1 ORDER BY start LIMIT 1) AS batches
    UNION ALL
    SELECT * FROM (SELECT -2 - start, stamp FROM usher_batches WHERE start <= $2 ORDER BY start DESC LIMIT 1) AS keys
  ) AS found ORDER BY 1 LIMIT 1`;

const DELETE_KEYS = `DELETE FROM usher_batches WHERE start IN (
  SELECT start FROM usher_batches WHERE start <= -2 AND start > $1 ORDER BY start DESC LIMIT ${AT_ONCE}) RETURNING 1`;

const CLEAR_KEYS = `UPDATE usher_batches SET idempotency_key = NULL, digest = NULL WHERE start IN (
  SELECT start FROM usher_batches WHERE start >= $1 AND start < $2 AND idempotency_key IS NOT NULL
  ORDER BY start LIMIT ${AT_ONCE}) RETURNING ${asNumber('start')} AS start`;

/** Drops the idempotency keys that have had their time, and hashes those that format 1 left in plain text. */
export async function expireKeys(database: LogDatabase, size: number): Promise<void> {
  const end = await endOfExpired(database, size);
  while ((await database.rows(DELETE_KEYS, -2 - end)).length > 0);
  for (let from = 0; from < end;) {
    const cleared = await database.rows<{ start: number }>(CLEAR_KEYS, from, end);
    from = cleared.length < AT_ONCE ? end : Math.max(...cleared.map(({ start }) => start));
  }
  const hashed = `'${HASHED}' || ${database.sha256Sql('usher_batches.idempotency_key')}`;
  const plain = `SELECT start FROM usher_batches WHERE idempotency_key NOT LIKE '${HASHED}%' LIMIT ${AT_ONCE}`;
  const hashKeys = `UPDATE usher_batches SET idempotency_key = CASE
    WHEN NOT EXISTS (SELECT 1 FROM usher_batches AS other WHERE other.idempotency_key = ${hashed}) THEN ${hashed} END
    WHERE start IN (${plain})`;
  // Looking first takes no lock.
  while ((await database.rows(plain)).length > 0) await database.rows(hashKeys);
}

/** The position before which every batch is older than keys last. Stamps rise with positions, so it is a binary search. */
async function endOfExpired(database: LogDatabase, size: number): Promise<number> {
  const oldest = Date.now() - KEYS_LAST_MS;
  let [low, high, end] = [0, size, 0];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const [found] = await database.rows<{ position: number; stamp: string }>(
      FIRST_FROM,
      middle,
      -2 - middle,
    );
    const time = found ? timeOfStamp(found.stamp) : Infinity;
    if (time >= oldest) high = middle;
    else low = found.position + 1;
    // A stamp without a time may be of yesterday, until a later one shows that it is not.
    if (time > 0 && time < oldest) end = low;
  }
  return end;
}
