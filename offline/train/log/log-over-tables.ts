import { UserDigests } from '../../../models/events/user-digests.js';
import { type Id, IdIndex } from '../../../models/ids.js';
import type { Dataset } from '../../datasets/dataset.js';
import type { Logged } from './logged.js';

export type ColumnTypes = Readonly<
  Record<string, 'ID' | 'INTEGER' | 'BIGINT' | 'DOUBLE' | 'STRING'>
>;
export type Cells = readonly (Id | null)[];

/** How an engine changes the tables of a data set. Its SQL is the dialect that both share. */
export interface EditableTables {
  readonly dataset: Dataset;
  /** Text ids may get new numbers, so add every table before you change any. */
  add(table: string, columns: ColumnTypes, rows: Iterable<Cells>): Promise<void>;
  /** A query's rows. Those of its columns that are named in `ids` are given as the files have them. */
  readonly rows: <Row>(sql: string, ids?: readonly string[]) => Promise<Row[]>;
  /** Drops the rows that match a row of `by` on these columns, and keeps the order of the rest. */
  dropRows(table: string, by: string, keys: readonly string[]): Promise<void>;
  replace(table: string, sql: string): Promise<void>;
}

const USER_TABLES = ['ratings', 'events', 'marks', 'tags'];
const LISTING_TABLES = ['ratings', 'events', 'tags', 'movies', 'genome_scores'];
const MOVIE_TABLES = [...LISTING_TABLES, 'marks', 'movie_genres', 'links'];

/**
 * Takes what was erased, forgotten or deleted out of the files' tables, and changes their movies.
 * It adds `log_movies`, and with `withEntries` also `log_entries`. It gives the movies that the files lack.
 */
export async function layLogOverTables(
  tables: EditableTables,
  logged: Logged,
  withEntries?: { clamp: (stars: number) => number },
): Promise<Id[]> {
  const { dataset } = tables;
  const present = (names: readonly string[]): string[] => names.filter((name) => dataset.has(name));
  const idsIn = (column: string, names: readonly string[]): string =>
    present(names)
      .map((name) => `SELECT ${column} FROM ${name}`)
      .join(' UNION ALL ');
  const idsOf = async (sql: string): Promise<Id[]> =>
    (await tables.rows<{ id: Id }>(sql, ['id'])).map(({ id }) => id);
  // A converted table that was loaded later would keep the old numbers of its text ids.
  await dataset.load(...dataset.tables);
  const erased = [...logged.erased];
  if (logged.digests.length > 0) {
    const users = await idsOf(
      `SELECT DISTINCT user_id AS id FROM (${idsIn('user_id', USER_TABLES)})`,
    );
    const digests = new UserDigests([new IdIndex(users)]);
    erased.push(...logged.digests.flatMap((digest) => digests.find(digest) ?? []));
  }
  const removals = [
    { by: 'log_erased', keys: ['user_id'], from: USER_TABLES, rows: erased.map((id) => [id]) },
    {
      by: 'log_forgotten',
      keys: ['user_id', 'movie_id'],
      from: USER_TABLES,
      rows: logged.forgotten,
    },
    {
      by: 'log_deleted',
      keys: ['movie_id'],
      from: MOVIE_TABLES,
      rows: Array.from(logged.onceDeleted, (id) => [id]),
    },
  ].filter(({ rows }) => rows.length > 0);
  for (const { by, keys, rows } of removals)
    await tables.add(by, Object.fromEntries(keys.map((key) => [key, 'ID'])), rows);
  if (logged.changes.size > 0) await addMovies(tables, logged);
  if (withEntries) await addEntries(tables, logged, withEntries.clamp);

  for (const { by, keys, from } of removals)
    for (const table of present(from)) await tables.dropRows(table, by, keys);
  if (logged.changes.size === 0) return [];
  const added = await idsOf(
    `SELECT movie_id AS id FROM log_movies ANTI JOIN (${idsIn('movie_id', LISTING_TABLES)}) USING (movie_id)`,
  );
  if (dataset.has('movies')) await changeMovies(tables);
  return added;
}

async function addMovies(tables: EditableTables, { changes }: Logged): Promise<void> {
  const all = [...changes.values()];
  await tables.add(
    'log_movies',
    {
      movie_id: 'ID',
      has_title: 'INTEGER',
      title: 'STRING',
      has_year: 'INTEGER',
      year: 'INTEGER',
      genres: 'STRING',
    },
    all.map(({ movieId, title, year, genres }) => [
      movieId,
      Number(title !== undefined),
      title ?? null,
      Number(year !== undefined),
      year ?? null,
      genres?.join('|') ?? null,
    ]),
  );
  await tables.add(
    'log_genres',
    { movie_id: 'ID', genre: 'STRING', place: 'INTEGER' },
    all.flatMap(({ movieId, genres = [] }) => genres.map((genre, at) => [movieId, genre, at + 1])),
  );
}

async function changeMovies(tables: EditableTables): Promise<void> {
  await tables.replace(
    'movies',
    `SELECT movie_id, if(has_title = 1, log_movies.title, movies.title) AS title,
       if(has_year = 1, log_movies.year, movies.year) AS year, coalesce(log_movies.genres, movies.genres, '') AS genres
     FROM movies FULL JOIN log_movies USING (movie_id)`,
  );
  await tables.replace(
    'movie_genres',
    `SELECT movie_id, genre, place FROM movie_genres
       ANTI JOIN (SELECT movie_id FROM log_movies WHERE genres IS NOT NULL) USING (movie_id)
     UNION ALL SELECT movie_id, genre, place FROM log_genres`,
  );
}

function addEntries(
  tables: EditableTables,
  logged: Logged,
  clamp: (stars: number) => number,
): Promise<void> {
  function* rows(): Generator<Cells> {
    for (const pairs of logged.byUser()) {
      for (const { userId, movieId, seen, ratedAt, place } of pairs) {
        yield [
          userId,
          movieId,
          seen.kind,
          Number.isNaN(seen.value) ? null : clamp(seen.value),
          seen.time,
          ratedAt,
          place,
        ];
      }
    }
  }
  const columns = {
    user_id: 'ID',
    movie_id: 'ID',
    kind: 'INTEGER',
    rating: 'DOUBLE',
    time: 'BIGINT',
    rated_at: 'BIGINT',
    place: 'INTEGER',
  } as const;
  return tables.add('log_entries', columns, rows());
}

/** The stars that the reports read: those of a query for the files' ratings, with the log's over them. */
export function currentRatingsSql(files: string): string {
  const logged =
    'SELECT user_id, movie_id, rating, rated_at AS time FROM log_entries WHERE rating IS NOT NULL';
  return `SELECT user_id, movie_id, rating, time FROM (${files}) ANTI JOIN (${logged}) USING (user_id, movie_id) UNION ALL ${logged}`;
}
