import { headerKey } from '../../../common/split-table.js';
import type { FieldType } from '../../../models/catalogue/field-types.js';
import {
  DETAIL_NAMES,
  type DetailName,
  MOVIE_FIELDS,
  type MovieDetails,
  UNLISTED,
} from '../../../models/catalogue/movie-fields.js';
import type { LoadedTables } from '../duckdb-dataset.js';
import { UNSET } from '../feedback/row-marks.js';
import { columnOf, type MovieColumnName } from '../layouts/columns.js';
import { NO_VALUE_WORDS } from '../tables/cell-rules.js';
import type { IdLookup } from './id-lookup.js';

interface MovieRow {
  readonly movie_id: bigint;
  readonly title: string | null;
  readonly year: number | null;
  readonly genres: string;
}

type DetailRow = { readonly movie_id: bigint } & Readonly<Record<string, string | null>>;

const WITHHELD =
  /^(draft|hidden|archived|inactive|unpublished|deleted|removed|expired|disabled|private|unavailable|unlisted|retired|withdrawn|comingsoon|upcoming|planned|rumored|(in|post)production)$/;
const OFFERED =
  /^(released|published|active|available|live|public|visible|ended|returningseries|continuing|canceled)$/;

/** The tables that give further fields of a movie, as text. Where both give one, the later wins. */
export const DETAIL_TABLES = ['movie_details', 'links'];

/** `tables` hold the ids of `lookup`. */
export async function readMovies(
  dataset: LoadedTables,
  lookup: IdLookup,
  tables: readonly string[],
): Promise<MovieDetails[]> {
  const { database } = dataset;
  const movies = Array.from(lookup.keys, () => ({ ...UNLISTED }));
  if (dataset.has('movies')) {
    for (const { movie_id, title, year, genres } of await database.rows<MovieRow>('FROM movies')) {
      const listed = { title, year, genres: genres === '' ? [] : genres.split('|') };
      Object.assign(movies[lookup.indexOf(movie_id)], listed);
    }
  }
  for (const table of DETAIL_TABLES.filter((name) => dataset.has(name))) {
    // A dump of IMDb's or TMDB's has far more movies than the data.
    const isDump = (await database.number(`SELECT count(*) FROM ${table}`)) > 2 * movies.length;
    const known = isDump
      ? `SEMI JOIN (${tables.map((one) => `SELECT movie_id FROM ${one}`).join(' UNION ALL ')}) USING (movie_id)`
      : '';
    const rows = (
      await database.rows<DetailRow>(`FROM ${table} ${known} ORDER BY movie_id`)
    ).filter(({ movie_id }) => lookup.keys[lookup.indexOf(movie_id)] === movie_id);
    const hidden = rows.filter(isWithheld).length;
    if (hidden > 0)
      dataset.warn(
        `${dataset.name}: ${hidden} of the movies are marked as hidden, unreleased or no video, and are in no list.`,
      );
    const statuses = [...new Set(rows.flatMap(({ status }) => status ?? []))].filter(
      (one) => !WITHHELD.test(headerKey(one)) && !OFFERED.test(headerKey(one)),
    );
    if (statuses.length > 0)
      dataset.warn(
        `${dataset.name}: movies whose status is ${statuses.slice(0, 5).join(' or ')} are recommended. To keep some out, add a column "available".`,
      );
    // The links have few of the fields, which spares a pass for each of the others.
    const fields =
      table === 'links'
        ? DETAIL_NAMES.filter((name) => columnOf(name) in (rows[0] ?? {}))
        : DETAIL_NAMES;
    for (const field of fields) {
      const values = valuesOf(field, rows, dataset);
      values.forEach((value, at) => {
        if (value !== undefined)
          Object.assign(movies[lookup.indexOf(rows[at].movie_id)], { [field]: value });
      });
    }
  }
  return movies;
}

/** A cell that is not of the field's type gives no value, since one detail should not cost a movie. */
function valuesOf(field: DetailName, rows: readonly DetailRow[], dataset: LoadedTables): unknown[] {
  const { input, fromCell, shorten }: Omit<FieldType, 'output'> = MOVIE_FIELDS[field];
  const faults: string[] = [];
  let shortened = 0;
  const values = rows.map((row) => {
    const whole = cellOf(field, row);
    if (!whole) return undefined;
    const cell = shorten?.(whole) ?? whole;
    if (cell !== whole) shortened++;
    const { data, error } = input.safeParse(fromCell(cell));
    if (error) faults.push(`${JSON.stringify(cell.slice(0, 40))} (${error.issues[0].message})`);
    return data;
  });
  if (faults.length > 0) {
    dataset.warn(
      `${dataset.name}: the field ${field} cannot be read for ${faults.length} of the movies, and is left empty there. The first has ${faults[0]}.`,
    );
  }
  if (shortened > 0) {
    dataset.warn(
      `${dataset.name}: the field ${field} is too long for ${shortened} of the movies, and only its start is kept.`,
    );
  }
  return values;
}

const isSet = (cell?: string | null): boolean => !UNSET.includes(cell?.toLowerCase() ?? '');

function isWithheld({ hidden, active, status, kind }: DetailRow): boolean {
  const isInactive = /^(f|false|no?|0)$/i.test(active ?? '');
  return (
    isSet(hidden) ||
    isInactive ||
    WITHHELD.test(headerKey(status ?? '')) ||
    /game|trailer|teaser/i.test(kind ?? '')
  );
}

function cellOf(field: DetailName, row: DetailRow): string | undefined {
  const valueOf = (name: MovieColumnName): string | undefined => {
    const cell = row[columnOf(name)];
    return cell && !NO_VALUE_WORDS.includes(cell.toLowerCase()) ? cell : undefined;
  };
  const own = valueOf(field);
  if (field === 'description') return [own, valueOf('tagline')].filter(Boolean).join(' ');
  if (field === 'available' && isWithheld(row)) return 'false';
  if (field === 'minAge' && isSet(row.adult)) return '18';
  if (field !== 'availability' || own) return own;
  const [from, until, regions] = [
    valueOf('availableFrom'),
    valueOf('availableUntil'),
    valueOf('regions'),
  ];
  return (
    (from ?? until ?? regions) &&
    JSON.stringify({ from, until, regions: regions?.split('|').map((one) => one.trim()) })
  );
}
