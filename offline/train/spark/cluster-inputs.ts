import { InputError } from '../../../common/input-error.js';
import { readCatalogueData } from '../../datasets/read-training-data.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import type { CatalogueData } from '../../datasets/training-data.js';
import { createSharedTables } from '../../reports/prepare-tables.js';
import { engineOf } from '../../reports/engines/engine-of.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import type { LoggedRatings } from '../inputs/logged-ratings.js';
import { ratingScaleOf, warnIfNothingIsLiked } from '../rating-set.js';
import type { TrainSettings } from '../settings.js';
import { layLogOnCluster } from './log-on-cluster.js';
import { pass } from './pass.js';

const OPTIONAL_TABLES = ['movies', 'movie_genres', 'links', 'tags', 'genome_tags', 'genome_scores'];

/** Reads the tables, lays the log over them, and defines `current_ratings`. Finds the scale. */
export async function readOnCluster(
  dataset: ClusterDataset,
  settings: TrainSettings,
  logged?: LoggedRatings,
): Promise<RatingScale> {
  const { spark } = dataset;
  await dataset.load('ratings', ...OPTIONAL_TABLES.filter((table) => dataset.has(table)));
  const [{ ends }] = await spark.rows<{ ends: (number | null)[] }>(
    'SELECT array(min(rating), max(rating)) AS ends FROM ratings',
  );
  if (ends.includes(null)) throw new InputError(`${dataset.name} has no ratings.`);
  const values = Float32Array.from(ends, Number);
  const scale = ratingScaleOf(values, settings);
  warnIfNothingIsLiked(values, scale, dataset.context.progress);
  if (logged?.userIds.length) await layLogOnCluster(dataset, logged, scale);
  const scores = dataset.has('genome_scores') ? ['current_scores'] : [];
  await createSharedTables(engineOf(dataset), ['current_ratings', ...scores]);
  return scale;
}

/** Defines `numbered_ratings`. Users and movies are numbered in the order of their ids. */
export async function numberRatings(dataset: ClusterDataset): Promise<void> {
  const { spark } = dataset;
  const listing = ['movies', 'tags', 'genome_scores'].filter((table) => dataset.has(table));
  const movieIds = ['current_ratings', ...listing].map((table) => `SELECT movie_id FROM ${table}`);
  await spark.keep(
    'movie_numbers',
    `SELECT movie_id, CAST(row_number() OVER (ORDER BY movie_id) - 1 AS INTEGER) AS movie
     FROM (SELECT DISTINCT movie_id FROM (${movieIds.join(' UNION ALL ')}))`,
  );
  await spark.keep('user_means', pass('user-means'));
  // With each user's rows together, no pass by user needs a shuffle of its own.
  await spark.keep('numbered_ratings', pass('numbered-ratings'), 'user');
}

/** Brings here what grows with the users or the movies, and not with the ratings. */
export async function downloadCatalogue(dataset: ClusterDataset): Promise<CatalogueData> {
  const { database } = dataset.context;
  await dataset.download('SELECT * FROM text_ids', 'text_ids');
  await dataset.download('SELECT user_id FROM user_means', 'user_ids');
  await dataset.download('SELECT movie_id FROM movie_numbers', 'movie_ids');
  for (const table of ['movies', 'links', 'genome_tags'].filter((name) => dataset.has(name))) {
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
    has: (table: string) => dataset.has(table),
    warn: (message: string) => dataset.warn(message),
  };
  const sources = { users: ['user_ids'], movies: ['movie_ids'], tagUses: 'FROM tag_uses' };
  return (await readCatalogueData(tables, sources)).data;
}
