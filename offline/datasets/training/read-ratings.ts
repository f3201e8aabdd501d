import { largeBuffer } from '../../../kernels/index.js';
import type { RatingColumns } from '../../../models/ratings/rating-matrix.js';
import type { DuckDb } from '../../engines/duckdb.js';
import type { IdLookup } from './id-lookup.js';

export async function readRatings(
  database: DuckDb,
  table: 'ratings' | 'events',
  userLookup: IdLookup,
  movieLookup: IdLookup,
  advance: (share: number) => void,
): Promise<RatingColumns> {
  const count = await database.number(`SELECT count(*) FROM ${table}`);
  const hasTimes = (await database.number(`SELECT count(time) FROM ${table}`)) > 0;
  const hasKinds =
    table === 'events' && (await database.number('SELECT count(*) FROM events WHERE kind > 0')) > 0;
  const kinds = hasKinds ? new Uint16Array(count) : undefined;
  const users = new Uint32Array(largeBuffer(4 * count));
  const movies = new Uint32Array(largeBuffer(4 * count));
  const values = new Float32Array(largeBuffer(4 * count));
  const times = hasTimes ? new Uint32Array(largeBuffer(4 * count)) : null;
  let copied = 0;
  await database.scanTable(
    table,
    `user_id, movie_id, coalesce(rating::FLOAT, 'NaN'), coalesce(time, 0)::UINTEGER${hasKinds ? ', kind::USMALLINT' : ''}`,
    [8, 8, 4, 4, ...(hasKinds ? [2] : [])],
    ([userIds, movieIds, ratings, seconds, ownKinds], rowCount) => {
      kinds?.set(new Uint16Array(ownKinds), copied);
      userLookup.writeIndexes(userIds, users, copied);
      movieLookup.writeIndexes(movieIds, movies, copied);
      values.set(new Float32Array(ratings), copied);
      times?.set(new Uint32Array(seconds), copied);
      copied += rowCount;
      advance(copied / count);
    },
  );
  return { users, movies, values, times, ...(kinds && { kinds }) };
}
