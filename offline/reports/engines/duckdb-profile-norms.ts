import { packedRows, type SparseRows, sumNorms } from '../../../kernels/index.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { IdLookup } from '../../datasets/training/id-lookup.js';
import { genomeMatrix } from '../../datasets/training/read-genome.js';
import type { DuckDb } from '../../engines/duckdb.js';

/** The kernel adds up the rows, many times faster than a join would. */
export async function createProfileNorms(dataset: DuckDbDataset, name: string): Promise<void> {
  const { database } = dataset;
  const { vectors, width } = await readVectors(dataset);
  const users = await IdLookup.of(database, 'user_id', ['likes']);
  const likes = await readLikes(database, users);
  await database.run('DROP TABLE vector_rows; DROP TABLE vector_columns');

  const threads = await database.number(`SELECT current_setting('threads')`);
  const norms = await sumNorms(vectors, width, likes, threads);
  await database.run(`CREATE TABLE ${name} (user_id BIGINT, norm DOUBLE)`);
  await database.append(name, (appender) => {
    norms.forEach((norm, user) => {
      if (norm === 0) return;
      appender.appendBigInt(users.keys[user]);
      appender.appendDouble(norm);
      appender.endRow();
    });
  });
  await dataset.adopt(name);
}

/** The genome as a dense matrix. The tables `vector_rows` and `vector_columns` number its ids. */
async function readVectors(
  dataset: DuckDbDataset,
): Promise<{ vectors: Float32Array; width: number }> {
  const { database } = dataset;
  const numberIds = (table: string, id: string): Promise<number> =>
    database.number(`CREATE OR REPLACE TABLE ${table} AS
      SELECT ${id}, (row_number() OVER (ORDER BY ${id}) - 1)::UINTEGER AS place
      FROM (SELECT DISTINCT ${id} FROM tag_vectors)`);
  const height = await numberIds('vector_rows', 'movie_id');
  const width = Math.max(await numberIds('vector_columns', 'tag_id'), 1);
  const vectors = genomeMatrix(dataset.name, height, width);
  await database.scan(
    `SELECT (vector_rows.place * ${width} + vector_columns.place)::UINTEGER, score::FLOAT
     FROM tag_vectors JOIN vector_rows USING (movie_id) JOIN vector_columns USING (tag_id)`,
    [4, 4],
    (columns, count) => {
      const [cells, scores] = [new Uint32Array(columns[0]), new Float32Array(columns[1])];
      for (let at = 0; at < count; at++) vectors[cells[at]] = scores[at];
    },
  );
  return { vectors, width };
}

/** Each user's liked rows of the matrix. */
async function readLikes(database: DuckDb, users: IdLookup): Promise<SparseRows> {
  const room = await database.number('SELECT count(*) FROM likes');
  const [owners, rows] = [new Uint32Array(room), new Uint32Array(room)];
  const owner = users.scanned('user_id');
  let size = 0;
  await database.scan(
    `SELECT ${owner.sql}, place FROM likes JOIN vector_rows USING (movie_id)`,
    [owner.width, 4],
    ([userIds, places], count) => {
      users.writeIndexes(userIds, owners, size);
      rows.set(new Uint32Array(places), size);
      size += count;
    },
  );
  // A counting sort by user, which is far quicker than ORDER BY.
  const offsets = new Uint32Array(users.size + 1);
  for (let at = 0; at < size; at++) offsets[owners[at] + 1]++;
  for (let user = 0; user < users.size; user++) offsets[user + 1] += offsets[user];
  const next = offsets.slice();
  const columns = new Uint32Array(size);
  for (let at = 0; at < size; at++) columns[next[owners[at]]++] = rows[at];
  return packedRows({ offsets, columns });
}
