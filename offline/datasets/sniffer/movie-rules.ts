import { InputError } from '../../../common/input-error.js';
import { MOVIE_FIELDS } from '../../../models/catalogue/movie-fields.js';
import { sqlName } from '../../engines/duckdb.js';
import { movieColumn, ownMovieId } from '../layouts/columns.js';
import type { FilePlan } from '../layouts/layout.js';
import { listedMovies } from '../layouts/ratings-layout.js';
import type { ReadContext } from '../read-context.js';
import type { ColumnFinding } from './findings.js';
import { HEADERS } from './headers.js';
import {
  isList,
  LISTED,
  type MovieColumn,
  movieColumnAt,
  movieColumnsIn,
  YEAR,
} from './movie-columns.js';
import type { MovieRows } from './movie-tables.js';
import type { FeedbackPlan } from './plan-feedback.js';
import { type Cells, columnFindings, placeOf, type Sample, specAt, valuesOf } from './sample.js';

/** How to read one file about movies. */
export interface MovieFile {
  readonly table: string;
  readonly plan: FilePlan;
  /** Undefined where the table is `listed_movies` itself. */
  readonly rows?: MovieRows;
  readonly columns: ColumnFinding[];
  /** What a bare `id` means in this file, and so in those beside it. */
  readonly bareId?: 'movie' | 'tmdb';
}

const LINKS =
  'SELECT movie_id AS linked, imdb_id AS linked_imdb, tmdb_id AS linked_tmdb FROM links';
const imdbNumber = (column: string): string =>
  `try_cast(replace(split_part(${column}, '.', 1), 'tt', '') AS BIGINT)`;

/** Where a file of movies has their ids. `ratedKey` is what the ratings call that column. */
export function idPlaceOf(sample: Cells, ratedKey = ''): number {
  if (!sample.header) return 0;
  if (isImdbEpisodes(sample)) return placeOf(sample, ['tconst']);
  // Where the ratings call a movie a show, that is its id, unless it is a file of episodes.
  const first =
    HEADERS.series.includes(ratedKey) && placeOf(sample, MOVIE_FIELDS.episode.headers) < 0
      ? [ratedKey]
      : [];
  return placeOf(sample, [
    ...first,
    ...HEADERS.ownMovie,
    ...(HEADERS.title.includes(ratedKey) || !ratedKey ? [] : [ratedKey]),
  ]);
}

function isImdbEpisodes(sample: Cells): boolean {
  return placeOf(sample, ['parenttconst']) >= 0;
}

/** For the file of movies, if it has a header. */
export function planMovies(
  sample: Sample,
  ratedKey: string,
  hasLinks: boolean,
  { progress }: ReadContext,
): MovieFile {
  const [{ label }] = sample.files;
  const id = idPlaceOf(sample, ratedKey);
  const fields = movieColumnsIn(sample, id);
  if (id < 0 || !fields.some(({ name }) => LISTED.includes(name))) {
    const found = sample.header
      ?.slice(0, 20)
      .map((name) => JSON.stringify(name.slice(0, 40)))
      .join(', ');
    throw new InputError(
      `${label}, line 1: no column for the ${id < 0 ? 'movie' : 'title'} among ${found}. Expected movie_id, title, genres.`,
    );
  }
  if (isTmdb(sample, id) && !hasLinks) {
    progress.warn(
      `${label} looks like a table of TMDB's, and its ids are taken for those in the ratings. If they differ, put a links.csv with movieId,imdbId,tmdbId beside it.`,
    );
  }
  const isLinked = isTmdb(sample, id) && hasLinks;
  const file = {
    ...planFile('movie_rows', sample, id, fields, { isLinked }),
    ...(isBare(sample, id) && { bareId: isLinked ? ('tmdb' as const) : ('movie' as const) }),
  };
  const [title, genres] = ['title', 'genres'].map((one) => fields.find(({ name }) => name === one));
  const needsNoSql = fields.every((one) => one === title || one.sql === sqlName('genres'));
  if (!title || !needsNoSql || isLinked) return file;
  const spec = specAt(sample, listedMovies, [id, title.place, genres?.place ?? -1]);
  return { ...file, table: 'listed_movies', plan: { ...file.plan, spec }, rows: undefined };
}

/** For a further file that adds fields to movies. Undefined if it is unclear what its ids are of. */
export function planDetails(
  table: string,
  sample: Sample,
  ratedKey: string,
  hasLinks: boolean,
  bareId: MovieFile['bareId'],
  imdbIds: ImdbIds | undefined,
): MovieFile | undefined {
  const id = idPlaceOf(sample, ratedKey);
  const meaning = !isBare(sample, id) ? 'movie' : isTmdb(sample, id) && hasLinks ? 'tmdb' : bareId;
  if (!meaning) return undefined;
  const [fields, ids] = [movieColumnsIn(sample, id, false), valuesOf(sample, id)];
  const isLong = new Set(ids).size < ids.length && fields.every(({ name }) => isList(name));
  const file = planFile(table, sample, id, fields, { isLinked: meaning === 'tmdb', isLong });
  if (isImdbEpisodes(sample)) return imdbIds ? throughImdbIds(file, imdbIds) : file;
  // Episodes and series are titles of the catalogue, whichever file they are in.
  const listsMovies = placeOf(sample, HEADERS.series) >= 0;
  return { ...file, rows: file.rows && { ...file.rows, listsMovies } };
}

/** A query that gives each movie's `linked` id with its `linked_imdb`. */
export interface ImdbIds {
  readonly needs: readonly string[];
  readonly sql: string;
}

export function imdbIdsIn(hasLinks: boolean, own: MovieRows | undefined): ImdbIds | undefined {
  if (hasLinks) return { needs: ['links'], sql: LINKS };
  const cell = own?.cells.imdbId;
  return cell
    ? {
        needs: own.needs,
        sql: `SELECT ${own.id} AS linked, ${cell} AS linked_imdb FROM ${own.from}`,
      }
    : undefined;
}

/** IMDb's `title.episode` names the episode and its series by IMDb's ids, where the data has ids of its own. */
function throughImdbIds(file: MovieFile, { needs, sql }: ImdbIds): MovieFile {
  const { table, rows } = file;
  const idText = (id: string): string =>
    `SELECT ${id} AS own, coalesce(text, CAST(${id} AS STRING)) AS own_text, ${imdbNumber('linked_imdb')} AS number FROM (${sql}) AS linked_ids LEFT JOIN text_ids ON id = ${id}`;
  const from = `(SELECT own AS movie_id, coalesce(series_text, series_id) AS series_id, season, episode
    FROM ${table} JOIN text_ids AS names ON names.id = movie_id
      JOIN (${idText('linked')}) AS episodes ON number = ${imdbNumber('names.text')}
      LEFT JOIN (SELECT own_text AS series_text, number AS series_number FROM (${idText('linked')})) AS series ON series_number = ${imdbNumber('series_id')})`;
  return { ...file, rows: rows && { ...rows, needs: [table, ...needs], from } };
}

function isBare(sample: Cells, id: number): boolean {
  return id === placeOf(sample, ['id']);
}

function isTmdb(sample: Cells, id: number): boolean {
  return isBare(sample, id) && placeOf(sample, HEADERS.tmdbOnly) >= 0;
}

function planFile(
  table: string,
  sample: Sample,
  id: number,
  fields: readonly MovieColumn[],
  { isLinked, isLong }: { isLinked: boolean; isLong?: boolean },
): MovieFile {
  const columns = columnFindings(sample, (place) => {
    const field = fields.find((one) => one.place === place);
    if (field) return { role: field.name, why: field.why };
    const why = isLinked ? "it is TMDB's id, so the links lead to the movie" : 'its name is known';
    return place === id ? { role: 'movie', why } : undefined;
  });
  const present = fields.map(({ name }) => ({ ...movieColumn(name), optional: true }));
  const spec = specAt(
    sample,
    { ...listedMovies, columns: [ownMovieId, ...present], key: isLong ? undefined : 'movie_id' },
    [id, ...fields.map(({ place }) => place)],
  );
  const cells = Object.fromEntries(fields.map(({ name, sql }) => [name, sql]));
  const on = cells.imdbId
    ? `${imdbNumber('imdb_id')} = ${imdbNumber('linked_imdb')}`
    : `movie_id = ${imdbNumber('linked_tmdb')}`;
  const rows = isLinked
    ? { needs: [table, 'links'], from: `${table} JOIN (${LINKS}) ON ${on}`, id: 'linked' }
    : { needs: [table], from: table, id: 'movie_id' };
  return {
    table,
    plan: { spec, files: [...sample.files] },
    rows: { ...rows, cells, isLong },
    columns,
  };
}

/** The details of movies that lie in the ratings file, if it has such a column. */
export function mergedMovieRows(
  sample: Cells,
  { chosen, isTitled }: FeedbackPlan,
): MovieRows | undefined {
  if (!isTitled && !chosen.title && !chosen.genres) return undefined;
  return {
    needs: ['ratings'],
    from: isTitled ? 'rating_rows LEFT JOIN text_ids ON id = movie_id' : 'rating_rows',
    id: 'movie_id',
    cells: {
      title: isTitled ? 'coalesce(text, movie_id::STRING)' : chosen.title && 'title',
      genres: chosen.genres && movieColumnAt('genres', sample, chosen.genres.place).sql,
      year: chosen.year && YEAR,
    },
  };
}
