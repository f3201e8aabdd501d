import { InputError } from '../../../common/input-error.js';
import {
  DETAIL_NAMES,
  type DetailName,
  MOVIE_FIELDS,
} from '../../../models/catalogue/movie-fields.js';
import { sqlName } from '../../engines/duckdb.js';
import { columnOf, movieColumn, ownMovieId } from '../layouts/columns.js';
import type { DerivedTable, TablePlan } from '../layouts/layout.js';
import { listedMovies, moviesTable } from '../layouts/ratings-layout.js';
import type { ReadContext } from '../read-context.js';
import type { ColumnFinding } from './findings.js';
import { HEADERS } from './headers.js';
import type { FeedbackPlan } from './plan-feedback.js';
import { type Cells, columnFindings, placeOf, type Sample, specAt, valuesOf } from './sample.js';

/** The fields in the table `movies`, which reports read. The others are in `movie_details`. */
const LISTED: readonly DetailName[] = ['title', 'genres', 'year'];

const YEAR = `try_cast(regexp_extract(year, '(1[89]|20)[0-9][0-9]', 0) AS INTEGER)`;
const imdbNumber = (column: string): string =>
  `try_cast(replace(split_part(${column}, '.', 1), 'tt', '') AS BIGINT)`;

/** How the cells of a column list their names. Each gives the SQL that joins them by bars, and the first that fits applies. */
const LIST_RULES: Readonly<
  Record<string, (column: string, values: readonly string[], header: string) => string | false>
> = {
  'objects with names': (column, values) =>
    values.some((cell) => /^\[\s*\{.*name.:/.test(cell)) &&
    `array_join(regexp_extract_all(${column}, 'name.: *.([^,}]*)[^,}] *[,}]', 1), '|')`,
  'a list in brackets': (column, values) =>
    values.length > 0 &&
    values.every((cell) => /^\[.*\]$/.test(cell)) &&
    `translate(${column}, ',[]"' || chr(39), '|')`,
  bars: (column, values) => values.some((cell) => cell.includes('|')) && column,
  spaces: (column, _, header) => header.endsWith(':token_seq') && `replace(${column}, ' ', '|')`,
  commas: (column, values) =>
    values.some((cell) => /[,;]| \/ /.test(cell)) &&
    `translate(replace(${column}, ' / ', '|'), ',;', '||')`,
};

/** The SQL for a field's cell, which lies at this place of the sample. */
function cellRule(field: DetailName, sample: Cells, place: number): { sql: string; why: string } {
  const column = sqlName(columnOf(field));
  const isList = Array.isArray(MOVIE_FIELDS[field].empty);
  for (const [name, rule] of isList ? Object.entries(LIST_RULES) : []) {
    const sql = rule(column, valuesOf(sample, place), sample.header?.[place] ?? '');
    if (sql) return { sql, why: `its name is known, and it is divided as ${name}` };
  }
  return { sql: field === 'year' ? YEAR : column, why: 'its name is known' };
}

/** The tables of movies, given the SQL of each field that the rows of `from` have. */
function listing(
  needs: readonly string[],
  from: string,
  id: string,
  cells: Partial<Record<DetailName, string | false>>,
): Map<string, TablePlan> {
  const grouped = (fields: readonly DetailName[]): DerivedTable => {
    const columns = fields.map((field) => {
      const absent = field === 'year' ? 'NULL::INTEGER' : 'NULL::STRING';
      return `max(${cells[field] || absent}) AS ${sqlName(columnOf(field))}`;
    });
    return {
      needs,
      sql: `SELECT ${id} AS movie_id, ${columns.join(', ')} FROM ${from} GROUP BY 1`,
    };
  };
  const plans = new Map([
    ['listed_movies', grouped(LISTED)],
    ['movies', moviesTable('year')],
  ]);
  const others = DETAIL_NAMES.filter((field) => cells[field] && !LISTED.includes(field));
  return others.length > 0 ? plans.set('movie_details', grouped(others)) : plans;
}

/** Where a file of movies has their ids. `ratedKey` is what the ratings call that column. */
export function idPlaceOf(sample: Cells, ratedKey = ''): number {
  return sample.header
    ? placeOf(sample, [
        ...HEADERS.ownMovie,
        ...(HEADERS.title.includes(ratedKey) || !ratedKey ? [] : [ratedKey]),
      ])
    : 0;
}

/** The plans for a file of movies with a header. */
export function planMovies(
  sample: Sample,
  ratedKey: string,
  hasLinks: boolean,
  { progress }: ReadContext,
): { plans: Map<string, TablePlan>; columns: ColumnFinding[] } {
  const [{ label }] = sample.files;
  const id = idPlaceOf(sample, ratedKey);
  const fields = DETAIL_NAMES.flatMap((name) => {
    const place = placeOf(sample, MOVIE_FIELDS[name].headers, [id]);
    return place < 0 ? [] : { name, place, ...cellRule(name, sample, place) };
  });
  const fieldOf = (name: DetailName): (typeof fields)[number] | undefined =>
    fields.find((field) => field.name === name);
  if (id < 0 || !LISTED.some(fieldOf)) {
    const found = sample.header
      ?.slice(0, 20)
      .map((name) => JSON.stringify(name.slice(0, 40)))
      .join(', ');
    throw new InputError(
      `${label}, line 1: no column for the ${id < 0 ? 'movie' : 'title'} among ${found}. Expected movie_id, title, genres.`,
    );
  }
  const isTmdb = id === placeOf(sample, ['id']) && placeOf(sample, HEADERS.tmdbOnly) >= 0;
  if (isTmdb && !hasLinks) {
    progress.warn(
      `${label} looks like a table of TMDB's, and its ids are taken for those in the ratings. If they differ, put a links.csv with movieId,imdbId,tmdbId beside it.`,
    );
  }
  const isLinked = isTmdb && hasLinks;
  const columns = columnFindings(sample, (place) => {
    const field = fields.find((one) => one.place === place);
    if (field) return { role: field.name, why: field.why };
    const why = isLinked ? "it is TMDB's id, so the links lead to the movie" : 'its name is known';
    return place === id ? { role: 'movie', why } : undefined;
  });
  const files = [...sample.files];
  const [title, genres] = [fieldOf('title'), fieldOf('genres')];
  const needsNoSql = fields.every((one) => one === title || one.sql === sqlName('genres'));
  if (title && needsNoSql && !isLinked) {
    const spec = specAt(sample, listedMovies, [id, title.place, genres?.place ?? -1]);
    return { plans: new Map([['listed_movies', { spec, files }]]), columns };
  }

  const present = fields.map(({ name }) => ({ ...movieColumn(name), optional: true }));
  const spec = specAt(sample, { ...listedMovies, columns: [ownMovieId, ...present] }, [
    id,
    ...fields.map(({ place }) => place),
  ]);
  const cells = Object.fromEntries(fields.map(({ name, sql }) => [name, sql]));
  const on = fieldOf('imdbId')
    ? `${imdbNumber('imdb_id')} = ${imdbNumber('linked_imdb')}`
    : `movie_id = ${imdbNumber('linked_tmdb')}`;
  const links =
    'SELECT movie_id AS linked, imdb_id AS linked_imdb, tmdb_id AS linked_tmdb FROM links';
  const plans = isLinked
    ? listing(['movie_rows', 'links'], `movie_rows JOIN (${links}) ON ${on}`, 'linked', cells)
    : listing(['movie_rows'], 'movie_rows', 'movie_id', cells);
  return { plans: plans.set('movie_rows', { spec, files }), columns };
}

/** The plans for details of movies that lie in the ratings file; none if it has no such column. */
export function planMergedMovies(
  sample: Cells,
  { chosen, isTitled }: FeedbackPlan,
): Map<string, TablePlan> {
  if (!isTitled && !chosen.title && !chosen.genres) return new Map();
  const cells = {
    title: isTitled ? 'coalesce(text, movie_id::STRING)' : chosen.title && 'title',
    genres: chosen.genres && cellRule('genres', sample, chosen.genres.place).sql,
    year: chosen.year && YEAR,
  };
  return listing(
    ['ratings'],
    isTitled ? 'rating_rows LEFT JOIN text_ids ON id = movie_id' : 'rating_rows',
    'movie_id',
    cells,
  );
}
