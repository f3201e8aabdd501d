import { KIND } from '../../../models/events/seen.js';
import { readCatalogueData } from '../../datasets/read-training-data.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import type { CatalogueData } from '../../datasets/training-data.js';
import { DETAIL_TABLES } from '../../datasets/training/read-movies.js';

/** Past the place of any row of the files. */
const AFTER_FILES = 2n ** 62n;

/** Defines `numbered_events`, and `numbered_ratings` for those with stars. Users and movies are numbered in the order of their ids. */
export async function numberRatings(dataset: ClusterDataset): Promise<void> {
  const { spark } = dataset;
  const events = [
    dataset.has('events')
      ? 'SELECT user_id, movie_id, rating, kind, time, CAST(place AS BIGINT) AS row_place FROM events'
      : `SELECT user_id, movie_id, rating, ${KIND.rate} AS kind, time, row_place FROM ratings WHERE NOT replaced`,
  ];
  if (dataset.has('log_events'))
    events.push(
      `SELECT user_id, movie_id, rating, kind, time, ${AFTER_FILES} + place FROM log_events`,
    );
  await spark.define('current_events', events.join(' UNION ALL '));
  const listing = ['movies', 'log_movies', 'tags', 'genome_scores'].filter((table) =>
    dataset.has(table),
  );
  const movieIds = ['current_events', ...listing].map((table) => `SELECT movie_id FROM ${table}`);
  const ids = { user: 'SELECT user_id FROM current_events', movie: movieIds.join(' UNION ALL ') };
  for (const [noun, sql] of Object.entries(ids)) {
    await spark.keep(
      `${noun}_numbers`,
      `SELECT ${noun}_id, CAST(row_number() OVER (ORDER BY ${noun}_id) - 1 AS INTEGER) AS ${noun}
       FROM (SELECT DISTINCT ${noun}_id FROM (${sql}))`,
    );
  }
  // Ratings are float32, as on one machine. With each user's rows together, no pass by user shuffles.
  await spark.keep(
    'numbered_events',
    `SELECT user, movie, CAST(CAST(rating AS FLOAT) AS DOUBLE) AS rating, kind, time,
       CAST(row_number() OVER (PARTITION BY user ORDER BY coalesce(time, 0), row_place) - 1 AS INTEGER) AS rank
     FROM current_events JOIN user_numbers USING (user_id) JOIN movie_numbers USING (movie_id)`,
    'user',
  );
  await spark.define('numbered_ratings', 'SELECT * FROM numbered_events WHERE rating IS NOT NULL');
}

/** Brings here what grows with the users or the movies, and not with the ratings. */
export async function downloadCatalogue(dataset: ClusterDataset): Promise<CatalogueData> {
  const { database } = dataset.context;
  await dataset.download('SELECT * FROM text_ids', 'text_ids');
  await dataset.download('SELECT user_id FROM user_numbers', 'user_ids');
  await dataset.download('SELECT movie_id FROM movie_numbers', 'movie_ids');
  for (const table of ['movies', ...DETAIL_TABLES, 'genome_tags'].filter((name) =>
    dataset.has(name),
  )) {
    await dataset.download(`SELECT * FROM ${table}`, table);
  }
  if (dataset.has('tags')) {
    await dataset.download(
      'SELECT movie_id, tag, count(*) AS uses FROM tags GROUP BY 1, 2',
      'tag_uses',
    );
  }
  if (dataset.has('genome_scores')) {
    // A row for each movie, since rows are what costs on the way here.
    await dataset.download(
      `SELECT movie_id, scores.tag_id AS tag_ids, scores.relevance AS relevances FROM (
         SELECT movie_id, collect_list(struct(tag_id, relevance)) AS scores FROM current_scores GROUP BY 1)`,
      'genome_rows',
    );
    await database.run(`CREATE TABLE genome_scores AS
      SELECT movie_id, unnest(tag_ids) AS tag_id, unnest(relevances) AS relevance FROM genome_rows;
      DROP TABLE genome_rows`);
  }
  const tables = {
    name: dataset.name,
    database,
    loggedMovies: dataset.loggedMovies,
    has: (table: string) => dataset.has(table),
    warn: (message: string) => dataset.warn(message),
  };
  const sources = { users: ['user_ids'], movies: ['movie_ids'], tagUses: 'FROM tag_uses' };
  return (await readCatalogueData(tables, sources)).data;
}
