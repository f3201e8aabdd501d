import type { LoadedTables } from '../duckdb-dataset.js';
import type { TagCounts } from '../training-data.js';
import { trimmed } from '../tables/cell-sql.js';
import type { IdLookup } from './id-lookup.js';

/** `tagUses` is a query for `movie_id, tag, uses`. */
export async function readTagCounts(
  dataset: LoadedTables,
  movieLookup: IdLookup,
  tagUses: string,
): Promise<TagCounts | null> {
  const { database } = dataset;
  if (!dataset.has('tags')) return null;
  await database.run(`CREATE OR REPLACE TABLE tag_counts AS
    SELECT movie_id, name, sum(uses) AS uses
    FROM (SELECT movie_id, lower(${trimmed('tag')}) AS name, uses FROM (${tagUses}))
    WHERE name <> '' GROUP BY ALL`);
  const names = await database.rows<{ name: string }>(
    'SELECT DISTINCT name FROM tag_counts ORDER BY name',
  );
  const size = await database.number('SELECT count(*) FROM tag_counts');
  const movieIndexes = new Uint32Array(size);
  const tagIndexes = new Uint32Array(size);
  const counts = new Uint32Array(size);
  const movie = movieLookup.scanned('movie_id');
  let offset = 0;
  await database.scan(
    `SELECT ${movie.sql}, (dense_rank() OVER (ORDER BY name) - 1)::UINTEGER, uses::UINTEGER
     FROM tag_counts ORDER BY 1, 2`,
    [movie.width, 4, 4],
    ([movieIds, tags, uses], rowCount) => {
      movieLookup.writeIndexes(movieIds, movieIndexes, offset);
      tagIndexes.set(new Uint32Array(tags), offset);
      counts.set(new Uint32Array(uses), offset);
      offset += rowCount;
    },
  );
  await database.run('DROP TABLE tag_counts');
  return size === 0
    ? null
    : { tags: names.map(({ name }) => name), movieIndexes, tagIndexes, counts };
}
