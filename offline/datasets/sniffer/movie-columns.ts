import { type DetailName, MOVIE_FIELDS } from '../../../models/catalogue/movie-fields.js';
import { sqlName } from '../../engines/duckdb.js';
import {
  columnOf,
  isField,
  MOVIE_COLUMN_NAMES,
  type MovieColumnName,
  movieHeaders,
} from '../layouts/columns.js';
import { type Cells, placeOf, valuesOf } from './sample.js';

/** A column of a file that describes movies, with the SQL that makes its cell canonical. */
export interface MovieColumn {
  readonly name: MovieColumnName;
  readonly place: number;
  readonly sql: string;
  readonly why: string;
}

/** The fields in the table `movies`, which reports read. The others are in `movie_details`. */
export const LISTED: readonly MovieColumnName[] = ['title', 'genres', 'year'];

export const YEAR = `try_cast(regexp_extract(year, '(1[89]|20)[0-9][0-9]', 0) AS INTEGER)`;
/** A name between commas, without the apostrophes and spaces around it. */
const QUOTED_NAME = `'[^, ' || chr(39) || ']([^,]*[^, ' || chr(39) || '])?'`;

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
    `array_join(regexp_extract_all(translate(${column}, '[]"', ''), ${QUOTED_NAME}, 0), '|')`,
  bars: (column, values) => values.some((cell) => cell.includes('|')) && column,
  spaces: (column, _, header) => header.endsWith(':token_seq') && `replace(${column}, ' ', '|')`,
  commas: (column, values) =>
    values.some((cell) => /[,;]| \/ /.test(cell)) &&
    `translate(replace(${column}, ' / ', '|'), ',;', '||')`,
};

export function isList(name: MovieColumnName): boolean {
  return isField(name) ? MOVIE_FIELDS[name].isList === true : name === 'regions';
}

export function movieColumnAt(name: MovieColumnName, sample: Cells, place: number): MovieColumn {
  const [column, why] = [sqlName(columnOf(name)), 'its name is known'];
  for (const [way, rule] of isList(name) ? Object.entries(LIST_RULES) : []) {
    const sql = rule(column, valuesOf(sample, place), sample.header?.[place] ?? '');
    if (sql) return { name, place, sql, why: `${why}, and it is divided as ${way}` };
  }
  return { name, place, sql: name === 'year' ? YEAR : column, why };
}

/** The columns of a file that hold fields of movies. `id` is the place of the movies' ids. */
export function movieColumnsIn(sample: Cells, id: number, isOnlyFile = true): MovieColumn[] {
  const columns = MOVIE_COLUMN_NAMES.flatMap((name) => {
    const named = placeOf(sample, movieHeaders(name), [id]);
    const place = named < 0 && isField(name) ? vaguePlaceOf(name, sample) : named;
    return place < 0 ? [] : movieColumnAt(name, sample, place);
  });
  const [genres, tags] = ['genres', 'tags'].map((one) => columns.find(({ name }) => name === one));
  if (!genres || genres.place !== tags?.place) return columns;
  // Keywords stand in for genres in a plain list of movies, as in the piped files.
  const isPlain =
    isOnlyFile && !columns.some(({ name }) => name === 'description' || name === 'cast');
  return columns.filter((column) => column !== (isPlain ? tags : genres));
}

function vaguePlaceOf(name: DetailName, sample: Cells): number {
  const field = MOVIE_FIELDS[name];
  if (!('vague' in field)) return -1;
  const place = placeOf(sample, field.vague.headers);
  const values = valuesOf(sample, place);
  return 2 * values.filter((cell) => field.vague.cells.test(cell)).length > values.length
    ? place
    : -1;
}
