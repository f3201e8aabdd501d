import { InputError } from '../../common/input-error.js';
import { headerKey, splitTable, type TableRow } from '../../common/split-table.js';
import { decodeLines } from '../../common/text-encoding.js';
import { readDates } from './dates.js';

/** The likeliest first. */
const HEADERS = {
  title: ['title', 'name', 'titlename', 'movietitle', 'film', 'movie', 'originaltitle'],
  year: ['year', 'releaseyear'],
  imdbId: ['const', 'imdbid', 'tconst'],
  tmdbId: ['tmdbid'],
  movieId: ['movieid', 'itemid'],
  rating: ['yourrating', 'rating', 'myrating', 'userrating', 'stars', 'starvalue', 'rating10'],
  thumb: ['thumbsvalue'],
  date: [
    'watcheddate',
    'daterated',
    'date',
    'starttime',
    'eventutcts',
    'watchedat',
    'ratedat',
    'timestamp',
    'created',
  ],
  length: ['duration'],
  extra: ['supplementalvideotype'],
  person: ['profilename', 'userid', 'user'],
};
const KNOWN = new Set(Object.values(HEADERS).flat());
const MOST_ROWS = 20_000;
/** A shorter play was given up. */
const LEAST_SECONDS = 300;

export interface ExportRow {
  readonly line: number;
  readonly title?: string;
  readonly year?: number;
  readonly imdbId?: string;
  readonly tmdbId?: string;
  readonly movieId?: string;
  readonly type: 'rate' | 'watch' | 'like' | 'dislike' | 'click';
  /** Of a rating, as a share of the top of the export's scale. */
  readonly share?: number;
  readonly timestamp?: number;
}

/** One person's history as Letterboxd, IMDb, MovieLens or Netflix exports it, or in any such table. */
export async function readExport(
  bytes: Buffer,
  label: string,
  givenEncoding?: string,
): Promise<{ rows: ExportRow[]; top?: number; encoding?: string }> {
  if (bytes.toString('latin1', 0, 2) === 'PK')
    throw new InputError(
      `${label} is a zip. Unpack it, and name its ratings.csv or its viewing history.`,
    );
  const { lines, encoding } = await decodeLines(bytes, givenEncoding);
  if (lines.length > 2 * MOST_ROWS)
    throw new InputError(
      `${label} has over ${MOST_ROWS} rows, which is too many for one person's history.`,
    );
  // A bare list of titles is a history too.
  const { header, rows: all } = splitTable(lines, KNOWN, 1);
  const keys = header?.cells.map(headerKey) ?? [];
  const placeOf = (column: keyof typeof HEADERS): number =>
    HEADERS[column].map((key) => keys.indexOf(key)).find((at) => at >= 0) ?? -1;
  const cellOf = ({ cells }: TableRow, column: keyof typeof HEADERS): string =>
    cells[placeOf(column)] ?? '';
  if (!(['title', 'imdbId', 'tmdbId', 'movieId'] as const).some((column) => placeOf(column) >= 0)) {
    throw new InputError(
      `${label} has no header with a column for the title or for an id. Expected one such as Title, Name, Const or movieId.`,
    );
  }
  const refuse = ({ line }: TableRow, problem: string): InputError =>
    new InputError(`${label}, line ${line}: ${problem}.`);
  // Netflix lists trailers too.
  const rows = all.filter((row) => !cellOf(row, 'extra'));
  const filled = ({ cells }: TableRow): number => cells.findLastIndex(Boolean) + 1;
  const wide = rows.find((row) => filled(row) > keys.length);
  if (wide)
    throw refuse(
      wide,
      `the row has more than the ${keys.length} columns of the header. Put a title that has a comma in quotation marks`,
    );
  if (rows.length === 0 || rows.length > MOST_ROWS)
    throw new InputError(
      `${label} has ${rows.length} rows, and a history has from 1 to ${MOST_ROWS}.`,
    );
  const people = new Set(rows.map((row) => cellOf(row, 'person')));
  if (people.size > 1)
    throw new InputError(
      `${label} has the rows of ${people.size} people, in its column "${header?.cells[placeOf('person')]}". Keep only those of one.`,
    );

  const times = readDates(rows.map((row) => cellOf(row, 'date')));
  if (!times)
    throw refuse(
      rows[0],
      `the date "${cellOf(rows[0], 'date')}" does not tell day from month; write dates as YYYY-MM-DD`,
    );
  const stars = rows.map((row) => starsOf(cellOf(row, 'rating')));
  const most = stars.reduce<number>((high, value = 0) => Math.max(high, value || 0), 0);
  const isOutOfTen = ['yourrating', 'rating10'].includes(keys[placeOf('rating')]);
  const marks = new Set(stars.filter((value) => value !== undefined));
  const areThumbs =
    !isOutOfTen && marks.size === 2 && marks.has(1) && (marks.has(0) || marks.has(-1));
  const top = [5, 10, 100].find((usual) => most <= usual && (usual >= 10 || !isOutOfTen)) ?? 100;
  const read = rows.map((row, at): ExportRow => {
    const [value, timestamp] = [stars[at], times[at]];
    if (Number.isNaN(timestamp))
      throw refuse(
        row,
        `"${cellOf(row, 'date')}" is not a date from 1970 to 2105; write dates as YYYY-MM-DD`,
      );
    // One slip must not change the scale of all the others.
    const isStray =
      top > 5 &&
      value !== undefined &&
      value > (isOutOfTen ? 10 : top / 2) &&
      (isOutOfTen ||
        (rows.length >= 20 &&
          value === most &&
          stars.filter((other = 0) => other > (top === 10 ? 5 : 10)).length === 1));
    if (value !== undefined && !areThumbs && (!(value >= 0 && value <= top) || isStray))
      throw refuse(
        row,
        `the rating "${cellOf(row, 'rating')}" is not a number on the scale of the others`,
      );
    const [title, imdbId, tmdbId, movieId] = (
      ['title', 'imdbId', 'tmdbId', 'movieId'] as const
    ).map((column) => cellOf(row, column) || undefined);
    const year = Number(/^\d{4}/.exec(cellOf(row, 'year').replace(/[^\d]/, ''))?.[0]) || undefined;
    const seconds = cellOf(row, 'length')
      .split(':')
      .reduce((sum, part) => 60 * sum + Number(part), 0);
    const unrated =
      cellOf(row, 'length').includes(':') && seconds < LEAST_SECONDS ? 'click' : 'watch';
    // Netflix writes 1 for down, 2 for up and 3 for twice up.
    const level =
      areThumbs && value !== undefined ? (value > 0 ? 2 : 1) : Number(cellOf(row, 'thumb'));
    const thumb = ([undefined, 'dislike', 'like', 'like'] as const)[level];
    return {
      line: row.line,
      title,
      year,
      imdbId,
      tmdbId,
      movieId,
      timestamp,
      ...(value && !areThumbs ? { type: 'rate', share: value / top } : { type: thumb ?? unrated }),
    };
  });
  return { rows: read, top: most > 0 && !areThumbs ? top : undefined, encoding };
}

function starsOf(cell: string): number | undefined {
  if (/^[★½]+☆*$/.test(cell))
    return cell.replace(/[^★]/g, '').length + (cell.includes('½') ? 0.5 : 0);
  return /^(|na|n\/a|null|-)$/i.test(cell) ? undefined : Number(cell.replace(',', '.'));
}
