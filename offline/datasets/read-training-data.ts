import { InputError } from '../../models/input-error.js';
import type { Dataset } from './dataset.js';
import { idDecoder } from './tables/text-ids.js';
import type { TrainingData } from './training-data.js';
import { IdLookup } from './training/id-lookup.js';
import { readGenome } from './training/read-genome.js';
import { readMovies } from './training/read-movies.js';
import { readRatings } from './training/read-ratings.js';
import { readTagCounts } from './training/read-tag-counts.js';

/** The optional tables, and about how far the whole is when each has been read. */
const SHARE_DONE = {
  movies: 0.51,
  links: 0.52,
  tags: 0.55,
  genome_tags: 0.55,
  genome_scores: 0.75,
};

/** Copies a data set out of its database. The result stays valid after the data set is closed. */
export async function readTrainingData(
  dataset: Dataset,
  advance: (share: number) => void = () => undefined,
): Promise<TrainingData> {
  const { database } = dataset;
  await dataset.load('ratings');
  if ((await database.number('SELECT count(*) FROM ratings')) === 0) {
    throw new InputError(`${dataset.name} has no ratings.`);
  }
  advance(0.5);
  for (const [table, share] of Object.entries(SHARE_DONE)) {
    if (dataset.has(table)) await dataset.load(table);
    advance(share);
  }

  const movieTables = ['ratings', 'movies', 'tags', 'genome_scores'].filter((table) =>
    dataset.has(table),
  );
  const users = await IdLookup.of(database, 'user_id', ['ratings']);
  const movies = await IdLookup.of(database, 'movie_id', movieTables);
  const decode = await idDecoder(database);
  const data = {
    userIds: users.ids(decode),
    movieIds: movies.ids(decode),
    movies: await readMovies(dataset, movies),
    tagCounts: await readTagCounts(dataset, movies),
    genome: await readGenome(dataset, movies, decode),
    ratings: await readRatings(database, users, movies, (share) => advance(0.85 + 0.15 * share)),
  };
  if (
    dataset.has('movies') &&
    data.ratings.movies.every((movie) => data.movies[movie].title === null)
  ) {
    dataset.warn(`${dataset.name}: no rated movie is in the movies file. Do both write ids alike?`);
  }
  return data;
}
