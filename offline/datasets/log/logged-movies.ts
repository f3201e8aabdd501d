import { denseRow } from '../../../models/arrays.js';
import { columnFinder, describedVector } from '../../../models/audience/described-vector.js';
import { type MovieChange, withChange } from '../../../models/catalogue/movie-fields.js';
import { IdIndex } from '../../../models/ids.js';
import type { Dataset } from '../dataset.js';
import type { CatalogueData, Genome, LoggedMovies } from '../training-data.js';

/** Adds the tables `log_movies` and `log_genres`, with the fields that reports read. */
export async function addMovieChanges(
  dataset: Dataset,
  changes: readonly MovieChange[],
): Promise<void> {
  await dataset.addTable(
    'log_movies',
    {
      movie_id: 'ID',
      has_title: 'INTEGER',
      title: 'STRING',
      has_year: 'INTEGER',
      year: 'INTEGER',
      genres: 'STRING',
    },
    changes.map(({ movieId, title, year, genres }) => [
      movieId,
      Number(title !== undefined),
      title ?? null,
      Number(year !== undefined),
      year ?? null,
      genres?.join('|') ?? null,
    ]),
  );
  await dataset.addTable(
    'log_genres',
    { movie_id: 'ID', genre: 'STRING', place: 'INTEGER' },
    changes.flatMap(({ movieId, genres = [] }) =>
      genres.map((genre, at) => [movieId, genre, at + 1]),
    ),
  );
}

/** Lays those two tables over `movies` and `movie_genres`. */
export async function changeMovieTables(dataset: Dataset): Promise<void> {
  await dataset.replaceTable(
    'movies',
    `SELECT movie_id, if(has_title = 1, log_movies.title, movies.title) AS title,
       if(has_year = 1, log_movies.year, movies.year) AS year, coalesce(log_movies.genres, movies.genres, '') AS genres
     FROM movies FULL JOIN log_movies USING (movie_id)`,
  );
  await dataset.replaceTable(
    'movie_genres',
    `SELECT movie_id, genre, place FROM movie_genres
       ANTI JOIN (SELECT movie_id FROM log_movies WHERE genres IS NOT NULL) USING (movie_id)
     UNION ALL SELECT movie_id, genre, place FROM log_genres`,
  );
}

/** The catalogue with every field that the log changed. It must have the ids of the changed movies already. */
export function withLoggedMovies(
  data: CatalogueData,
  { changes, addedIds, arrivals, deletedIds }: LoggedMovies,
): CatalogueData {
  const ids = new IdIndex(data.movieIds);
  const changed = new Map(
    Array.from(changes.values(), (change) => [ids.intern(change.movieId), change] as const).sort(
      ([a], [b]) => a - b,
    ),
  );
  const movies = [...data.movies];
  for (const [movie, change] of changed) movies[movie] = withChange(movies[movie], change);
  return {
    ...data,
    movies,
    givenTags: new Map(
      [...changed].flatMap(([movie, { tags }]) => (tags ? [[movie, tags] as const] : [])),
    ),
    genome:
      data.genome && changed.size > 0 ? withDescribed(data.genome, changed, movies) : data.genome,
    added: Uint32Array.from(addedIds, (id) => ids.intern(id)).sort(),
    deletedIds,
    arrivals: Uint32Array.from(data.movieIds, (id) => arrivals.get(id) ?? 0),
  };
}

/** As in a running service, a movie keeps its row of the genome unless it is given tags. */
function withDescribed(
  genome: Genome,
  changed: ReadonlyMap<number, MovieChange>,
  movies: CatalogueData['movies'],
): Genome {
  const width = genome.tags.length;
  const vocabulary = { width, columnOf: columnFinder(genome.tags), rarities: undefined };
  const rows = new Map(
    Array.from(genome.movies, (movie, row) => [movie, denseRow(genome.scores, width, row)]),
  );
  for (const [movie, { tags }] of changed) {
    if (!tags && rows.get(movie)?.some((score) => score !== 0)) continue;
    const vector = describedVector(vocabulary, movies[movie].genres, tags);
    if (vector) rows.set(movie, vector);
    else rows.delete(movie);
  }
  const described = Uint32Array.from(rows.keys()).sort();
  const scores = new Float32Array(described.length * width);
  described.forEach((movie, row) => scores.set(rows.get(movie) ?? [], row * width));
  return { tags: genome.tags, movies: described, scores };
}
