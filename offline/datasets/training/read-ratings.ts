import { largeBuffer } from '../../../kernels/index.js';
import { KIND } from '../../../models/events/seen.js';
import type { RatingColumns } from '../../../models/ratings/rating-matrix.js';
import type { DuckDb } from '../../engines/duckdb.js';
import type { IdLookup } from './id-lookup.js';

/** The rows of these tables, one after the other. All but `ratings` have a `kind`. */
export async function readRatings(
  database: DuckDb,
  tables: readonly string[],
  userLookup: IdLookup,
  movieLookup: IdLookup,
  advance?: (share: number) => void,
): Promise<RatingColumns> {
  const kindIn = (table: string): string => (table === 'ratings' ? String(KIND.rate) : 'kind');
  const all = tables.map((table) => `SELECT time, ${kindIn(table)} AS kind FROM ${table}`);
  const [{ count, hasTimes, hasKinds }] = await database.rows<{
    count: number;
    hasTimes: boolean;
    hasKinds: boolean;
  }>(
    `SELECT count(*)::DOUBLE AS count, count(time) > 0 AS hasTimes, coalesce(max(kind), 0) > 0 AS hasKinds
     FROM (${all.join(' UNION ALL ')})`,
  );
  const kinds = hasKinds ? new Uint16Array(count) : undefined;
  const users = new Uint32Array(largeBuffer(4 * count));
  const movies = new Uint32Array(largeBuffer(4 * count));
  const values = new Float32Array(largeBuffer(4 * count));
  const times = hasTimes ? new Uint32Array(largeBuffer(4 * count)) : null;
  const [user, movie] = [userLookup.scanned('user_id'), movieLookup.scanned('movie_id')];
  let copied = 0;
  for (const table of tables)
    await database.scanTable(
      table,
      `${user.sql}, ${movie.sql}, coalesce(rating::FLOAT, 'NaN'), coalesce(time, 0)::UINTEGER${hasKinds ? `, ${kindIn(table)}::USMALLINT` : ''}`,
      [user.width, movie.width, 4, 4, ...(hasKinds ? [2] : [])],
      ([userIds, movieIds, ratings, seconds, ownKinds], rowCount) => {
        kinds?.set(new Uint16Array(ownKinds), copied);
        userLookup.writeIndexes(userIds, users, copied);
        movieLookup.writeIndexes(movieIds, movies, copied);
        values.set(new Float32Array(ratings), copied);
        times?.set(new Uint32Array(seconds), copied);
        copied += rowCount;
        advance?.(copied / count);
      },
    );
  return { users, movies, values, times, ...(kinds && { kinds }) };
}
