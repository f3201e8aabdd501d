import type { Id } from '../../../models/ids.js';
import { InputError } from '../../../common/input-error.js';
import type { LoadedTables } from '../duckdb-dataset.js';
import type { Genome } from '../training-data.js';
import { IdLookup } from './id-lookup.js';

const MAX_CELLS = 2 ** 31;

/** Room for a data set's genome as a dense matrix. */
export function genomeMatrix(name: string, movies: number, tags: number): Float32Array {
  if (movies * tags <= MAX_CELLS) return new Float32Array(movies * tags);
  throw new InputError(`${name}: a genome of ${movies} movies × ${tags} tags is too large.`);
}

/** The genome as a dense matrix, with its tags in the order of their ids. */
export async function readGenome(
  dataset: LoadedTables,
  movieLookup: IdLookup,
  decode: (id: bigint) => Id,
): Promise<Genome | null> {
  const { database } = dataset;
  if (!dataset.has('genome_scores')) return null;
  const rows = await IdLookup.of(database, 'movie_id', ['genome_scores']);
  if (rows.size === 0) return null;

  const tagTables = ['genome_scores', 'genome_tags'].filter((table) => dataset.has(table));
  const columns = await IdLookup.of(database, 'tag_id', tagTables);
  const tags = columns.ids(decode).map((id) => `tag ${id}`);
  const named = dataset.has('genome_tags')
    ? await database.rows<{ tag_id: bigint; tag: string }>('SELECT tag_id, tag FROM genome_tags')
    : [];
  for (const { tag_id, tag } of named) tags[columns.indexOf(tag_id)] = tag;
  if (named.length < tags.length) {
    dataset.warn(
      `${dataset.name}: genome-tags.csv does not name ${tags.length - named.length} of the scored tags.`,
    );
  }

  const scores = genomeMatrix(dataset.name, rows.size, tags.length);
  const [movie, tag] = [rows.scanned('movie_id'), columns.scanned('tag_id')];
  await database.scanTable(
    'genome_scores',
    `${movie.sql}, ${tag.sql}, relevance::FLOAT`,
    [movie.width, tag.width, 4],
    ([movieIds, tagIds, relevances], count) => {
      const [row, column] = [new Uint32Array(count), new Uint32Array(count)];
      rows.writeIndexes(movieIds, row, 0);
      columns.writeIndexes(tagIds, column, 0);
      const values = new Float32Array(relevances);
      for (let at = 0; at < count; at++) scores[row[at] * tags.length + column[at]] = values[at];
    },
  );
  return { tags, movies: Uint32Array.from(rows.keys, (id) => movieLookup.indexOf(id)), scores };
}
