import type { RatingColumns } from '../../../models/ratings/rating-matrix.js';
import type { DuckDb } from '../../engines/duckdb.js';
import type { IdLookup } from './id-lookup.js';

export async function readRatings(
  database: DuckDb,
  userLookup: IdLookup,
  movieLookup: IdLookup,
  advance: (share: number) => void,
): Promise<RatingColumns> {
  const count = await database.number('SELECT count(*) FROM ratings');
  const hasTimes = (await database.number('SELECT count(time) FROM ratings')) > 0;
  const users = new Uint32Array(count);
  const movies = new Uint32Array(count);
  const values = new Float32Array(count);
  const times = hasTimes ? new Uint32Array(count) : null;
  let copied = 0;
  await database.scanTable(
    'ratings',
    'user_id, movie_id, rating::FLOAT, coalesce(time, 0)::UINTEGER',
    [8, 8, 4, 4],
    ([userIds, movieIds, ratings, seconds], rowCount) => {
      userLookup.writeIndexes(userIds, users, copied);
      movieLookup.writeIndexes(movieIds, movies, copied);
      values.set(new Float32Array(ratings), copied);
      times?.set(new Uint32Array(seconds), copied);
      copied += rowCount;
      advance(copied / count);
    },
  );
  return { users, movies, values, times };
}
