import type { Advance } from '../../common/progress.js';
import type { MovieDetails } from '../../models/catalogue/movie-fields.js';
import type { Dataset } from './dataset.js';
import type { DuckDbDataset, LoadedTables } from './duckdb-dataset.js';
import { withLoggedMovies } from './log/logged-movies.js';
import { idDecoder } from './tables/text-ids.js';
import type { CatalogueData, TrainingData } from './training-data.js';
import { IdLookup } from './training/id-lookup.js';
import { readGenome } from './training/read-genome.js';
import { readMovies } from './training/read-movies.js';
import { readRatings } from './training/read-ratings.js';
import { readTagCounts } from './training/read-tag-counts.js';

const OPTIONAL_TABLES = [
  'movies',
  'movie_details',
  'links',
  'tags',
  'genome_tags',
  'genome_scores',
];

/** Reads and checks every file that a training needs, on either engine. */
export async function loadTrainingTables(dataset: Dataset): Promise<void> {
  await dataset.load('ratings');
  await dataset.load(dataset.mainTable, ...OPTIONAL_TABLES.filter((table) => dataset.has(table)));
}

/** Copies a data set out of its database, which is then good only for closing. */
export async function readTrainingData(
  dataset: DuckDbDataset,
  advance?: Advance,
): Promise<TrainingData> {
  const { database } = dataset;
  await loadTrainingTables(dataset);
  const seenTables = [dataset.mainTable, 'log_events'].filter((table) => dataset.has(table));
  const movieTables = [...seenTables, 'movies', 'log_movies', 'tags', 'genome_scores'].filter(
    (table) => dataset.has(table),
  );
  const sources = {
    users: seenTables,
    movies: movieTables,
    tagUses: 'SELECT *, 1 AS uses FROM tags',
  };
  const { data, users, movies } = await readCatalogueData(dataset, sources);
  // The copy of the ratings takes the memory that these had.
  for (const table of ['genome_scores', 'tags']) await database.drop(table);
  const ratings = await readRatings(database, seenTables, users, movies, advance);
  warnIfNoRatedMovieIsListed(dataset, data.movies, ratings.movies);
  return { ...data, ratings };
}

/** `sources` names the tables that hold all ids of users and of movies, and a query for the tags. */
export async function readCatalogueData(
  tables: LoadedTables,
  sources: { users: readonly string[]; movies: readonly string[]; tagUses: string },
): Promise<{ data: CatalogueData; users: IdLookup; movies: IdLookup }> {
  const { database } = tables;
  const users = await IdLookup.of(database, 'user_id', sources.users);
  const movies = await IdLookup.of(database, 'movie_id', sources.movies);
  const decode = await idDecoder(database);
  const data = {
    userIds: users.ids(decode),
    movieIds: movies.ids(decode),
    movies: await readMovies(tables, movies, sources.movies),
    tagCounts: await readTagCounts(tables, movies, sources.tagUses),
    genome: await readGenome(tables, movies, decode),
  };
  const { loggedMovies } = tables;
  return { data: loggedMovies ? withLoggedMovies(data, loggedMovies) : data, users, movies };
}

export function warnIfNoRatedMovieIsListed(
  dataset: Pick<LoadedTables, 'name' | 'warn'>,
  movies: readonly MovieDetails[],
  rated: Uint32Array,
): void {
  if (rated.length > 0 && rated.every((movie) => isBare(movies[movie])) && !movies.every(isBare)) {
    dataset.warn(`${dataset.name}: no rated movie is in the movies file. Do both write ids alike?`);
  }
}

function isBare({ title, year, genres }: MovieDetails): boolean {
  return title === null && year === null && genres.length === 0;
}
