import { InputError } from '../../../common/input-error.js';
import { textColumn } from '../layouts/columns.js';
import type { DerivedTable, TablePlan } from '../layouts/layout.js';
import { listedMovies, moviesTable } from '../layouts/ratings-layout.js';
import type { ReadContext } from '../read-context.js';
import type { ColumnFinding } from './findings.js';
import { HEADERS } from './headers.js';
import type { FeedbackPlan } from './plan-feedback.js';
import { type Cells, columnFindings, placeOf, type Sample, specAt, valuesOf } from './sample.js';

const YEAR = `try_cast(regexp_extract(year, '(1[89]|20)[0-9][0-9]', 0) AS INTEGER)`;
const imdbNumber = (column: string): string =>
  `try_cast(replace(split_part(${column}, '.', 1), 'tt', '') AS BIGINT)`;

/** How a cell lists its genres. Each gives the SQL that joins them by bars, and the first that fits applies. */
const GENRE_RULES: Readonly<
  Record<string, (values: readonly string[], header: string) => string | false>
> = {
  'objects with names': (values) =>
    values.some((cell) => /^\[\s*\{.*name.:/.test(cell)) &&
    `array_join(regexp_extract_all(genres, 'name.: *.([^,}]*)[^,}] *[,}]', 1), '|')`,
  'a list in brackets': (values) =>
    values.length > 0 &&
    values.every((cell) => /^\[.*\]$/.test(cell)) &&
    `translate(genres, ',[]"' || chr(39), '|')`,
  bars: (values) => values.some((cell) => cell.includes('|')) && 'genres',
  spaces: (_, header) => header.endsWith(':token_seq') && `replace(genres, ' ', '|')`,
  commas: (values) =>
    values.some((cell) => /[,;]| \/ /.test(cell)) &&
    `translate(replace(genres, ' / ', '|'), ',;', '||')`,
};

function genresRule(sample: Cells, place: number): { sql: string; why: string } {
  for (const [name, rule] of Object.entries(GENRE_RULES)) {
    const sql = rule(valuesOf(sample, place), sample.header?.[place] ?? '');
    if (sql) return { sql, why: `its name is known, and it is divided as ${name}` };
  }
  return { sql: 'genres', why: 'its name is known' };
}

function listing(
  needs: readonly string[],
  from: string,
  id: string,
  cells: Partial<Record<'title' | 'genres' | 'year', string | false>>,
): Map<string, TablePlan> {
  const { title, genres, year } = cells;
  const listed: DerivedTable = {
    needs,
    sql: `SELECT ${id} AS movie_id, max(${title || 'NULL::STRING'}) AS title, max(${genres || 'NULL::STRING'}) AS genres,
      max(${year || 'NULL::INTEGER'}) AS year FROM ${from} GROUP BY 1`,
  };
  return new Map([
    ['listed_movies', listed],
    ['movies', moviesTable('year')],
  ]);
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
  const [title, genres, year, imdb] = [
    HEADERS.title,
    HEADERS.genres,
    HEADERS.year,
    HEADERS.imdb,
  ].map((keys) => placeOf(sample, keys, [id]));
  if (id < 0 || Math.max(title, genres, year) < 0) {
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
  const split = genresRule(sample, genres);
  const places = { movie: id, title, genres, year, 'IMDb id': isLinked ? imdb : -1 };
  const columns = columnFindings(sample, (place) => {
    const role = Object.entries(places).find(([, at]) => at === place)?.[0];
    const why =
      role === 'genres'
        ? split.why
        : role === 'movie' && isLinked
          ? "it is TMDB's id, so the links lead to the movie"
          : 'its name is known';
    return role ? { role, why } : undefined;
  });
  const [movieColumn, titleColumn, genresColumn] = listedMovies.columns;
  const optional = [
    { ...titleColumn, optional: true },
    genresColumn,
    ...['year', 'imdb'].map((name) => ({ ...textColumn(name), optional: true })),
  ];
  const isPlain = title >= 0 && year < 0 && !isLinked && split.sql === 'genres';
  const files = [...sample.files];
  if (isPlain)
    return {
      plans: new Map([
        ['listed_movies', { spec: specAt(sample, listedMovies, [id, title, genres]), files }],
      ]),
      columns,
    };

  const fields = Object.values(places);
  const present = [movieColumn, ...optional].filter((_, at) => fields[at] >= 0);
  const spec = specAt(
    sample,
    { ...listedMovies, columns: present },
    fields.filter((field) => field >= 0),
  );
  const cells = {
    title: title >= 0 && 'title',
    genres: genres >= 0 && split.sql,
    year: year >= 0 && YEAR,
  };
  const on =
    imdb >= 0
      ? `${imdbNumber('imdb')} = ${imdbNumber('imdb_id')}`
      : `movie_rows.movie_id = ${imdbNumber('tmdb_id')}`;
  const plans = isLinked
    ? listing(['movie_rows', 'links'], `movie_rows JOIN links ON ${on}`, 'links.movie_id', cells)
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
    genres: chosen.genres && genresRule(sample, chosen.genres.place).sql,
    year: chosen.year && YEAR,
  };
  return listing(
    ['ratings'],
    isTitled ? 'rating_rows LEFT JOIN text_ids ON id = movie_id' : 'rating_rows',
    'movie_id',
    cells,
  );
}
