// The SQL that makes the canonical tables of movies from the files that describe them.
import { sqlName } from '../../engines/duckdb.js';
import { columnOf, type MovieColumnName } from '../layouts/columns.js';
import type { DerivedTable, TablePlan } from '../layouts/layout.js';
import { planTables } from '../layouts/plan-tables.js';
import { moviesTable, ratingsLayout } from '../layouts/ratings-layout.js';
import { LISTED } from './movie-columns.js';

/** Rows that describe movies, with the SQL of each field that they have. */
export interface MovieRows {
  readonly needs: readonly string[];
  readonly from: string;
  readonly id: string;
  readonly cells: Partial<Record<MovieColumnName, string | false>>;
  /** A movie has a row for each name in its lists. */
  readonly isLong?: boolean;
  /** Its movies are in the catalogue even if the first file lacks them. */
  readonly listsMovies?: boolean;
}

const nameOf = (field: MovieColumnName): string => sqlName(columnOf(field));
const fieldsOf = ({ cells }: MovieRows): MovieColumnName[] =>
  (Object.keys(cells) as MovieColumnName[]).filter((field) => cells[field]);

const listsMovies = (rows: MovieRows): boolean =>
  rows.listsMovies === true || fieldsOf(rows).some((field) => LISTED.includes(field));

/** A file of movies that needs no SQL of its own. */
const PLAIN_ROWS: MovieRows = {
  needs: ['movie_rows'],
  from: 'movie_rows',
  id: 'movie_id',
  cells: { title: 'title', genres: 'genres' },
};

/** Adds the tables of movies. `own` lists them, and where several give a field of a movie, the earlier counts. */
export function withMovieTables(
  given: ReadonlyMap<string, TablePlan>,
  own: MovieRows | undefined,
  details: readonly MovieRows[],
): Map<string, TablePlan> {
  const plans = new Map(given);
  const plain =
    !own && details.some(listsMovies) && planTables(ratingsLayout, [], given).get('listed_movies');
  if (plain) plans.set('movie_rows', plain);
  const sources = [plain ? PLAIN_ROWS : (own ?? []), details].flat();
  const listing = sources.filter(listsMovies);
  if (listing.length > 0)
    plans.set('listed_movies', merged(listing, LISTED, true)).set('movies', moviesTable('year'));
  const others = [...new Set(sources.flatMap(fieldsOf))].filter((one) => !LISTED.includes(one));
  const detailed = sources.filter((one) => others.some((field) => one.cells[field]));
  return others.length > 0 ? plans.set('movie_details', merged(detailed, others, false)) : plans;
}

function merged(
  sources: readonly MovieRows[],
  fields: readonly MovieColumnName[],
  onlyListed: boolean,
): DerivedTable {
  const needs = [...new Set(sources.flatMap((one) => one.needs))];
  if (sources.length === 1) return { needs, sql: byMovie(sources[0], fields) };
  const all = sources.map(
    (one, at) =>
      `SELECT *, ${at} AS place, ${Number(at === 0 || one.listsMovies === true)} AS lists FROM (${byMovie(one, fields)})`,
  );
  const firsts = fields
    .map(nameOf)
    .map((name) => `min_by(${name}, if(${name}::STRING <> '', place, NULL)) AS ${name}`);
  return {
    needs,
    sql: `SELECT movie_id, ${firsts.join(', ')} FROM (${all.join(' UNION ALL ')})
      GROUP BY 1${onlyListed ? ' HAVING max(lists) = 1' : ''}`,
  };
}

function byMovie(
  { from, id, cells, isLong }: MovieRows,
  fields: readonly MovieColumnName[],
): string {
  const columns = fields.map((field) => {
    const cell = cells[field] || (field === 'year' ? 'NULL::INTEGER' : 'NULL::STRING');
    // Sorted, because Spark does not keep the order of the rows.
    const all = `array_join(sort_array(collect_list(${cell})), '|')`;
    return `${isLong && cells[field] ? all : `max(${cell})`} AS ${nameOf(field)}`;
  });
  return `SELECT ${id} AS movie_id, ${columns.join(', ')} FROM ${from} GROUP BY 1`;
}
