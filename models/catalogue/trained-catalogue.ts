import { z } from 'zod';
import { range } from '../arrays.js';
import type { Id } from '../ids.js';
import { list, part, type StoredOf, u32, u8 } from '../store/part.js';
import {
  DETAIL_NAMES,
  type DetailName,
  isDescribed,
  MOVIE_FIELDS,
  type MovieDetails,
  UNLISTED,
} from './movie-fields.js';

type BulkyName = {
  [Name in DetailName]: (typeof MOVIE_FIELDS)[Name] extends { isBulky: boolean } ? Name : never;
}[DetailName];

type ColumnName = Exclude<DetailName, 'genres' | BulkyName>;

export type BulkyDetails = Partial<Pick<MovieDetails, BulkyName>>;

export function isBulky(name: DetailName): name is BulkyName {
  return 'isBulky' in MOVIE_FIELDS[name];
}

/** Each field by movie, with null for its empty value. A field that is newer than the model has no entries. */
type Columns = { readonly [Name in ColumnName]: readonly (MovieDetails[Name] | null)[] };

const COLUMN_NAMES = DETAIL_NAMES.filter(
  (name): name is ColumnName => name !== 'genres' && !isBulky(name),
);
const BULKY_NAMES = DETAIL_NAMES.filter(isBulky);

function columnsFrom(columnOf: (name: ColumnName) => unknown): Columns {
  return Object.fromEntries(COLUMN_NAMES.map((name) => [name, columnOf(name)])) as Columns;
}

const current = z.object({
  columns: z
    .record(z.string(), list())
    .transform((stored) => columnsFrom((name) => stored[name] ?? [])),
  /** Each movie's bulky fields as JSON. As bytes they cost nothing to load, and all processes share them. */
  bulky: z.object({ offsets: u32, bytes: u8 }).optional(),
  /** The movies that have a description, a cast or directors, ascending. */
  described: u32.default(new Uint32Array()),
  /** Many movies share a list of genres, so each list is kept once. */
  genreLists: list<readonly string[]>(),
  genreListOf: u32,
  /** The movies that came through the log, and that the files lack. */
  added: u32,
  deletedIds: list<Id>(),
  /** When each movie came, if any did after the first training. */
  arrivals: u32.optional(),
});

/** Versions 1 and 2 named each column, and 2 kept apart what only the log could say. */
const earlier = z
  .object({
    titles: list(),
    years: list(),
    imdbIds: list(),
    tmdbIds: list(),
    genreLists: list(),
    genreListOf: u32,
    logged: z
      .object({ labels: list<[number, unknown]>(), hidden: u32, added: u32, deletedIds: list() })
      .optional(),
  })
  .transform(({ titles, years, imdbIds, tmdbIds, logged, ...genres }) => {
    const [labels, hidden] = [new Map(logged?.labels), new Set(logged?.hidden)];
    const columns = {
      title: titles,
      year: years,
      imdbId: imdbIds,
      tmdbId: tmdbIds,
      labels: titles.map((_, movie) => labels.get(movie) ?? null),
      available: titles.map((_, movie) => (hidden.has(movie) ? false : null)),
    };
    return { added: new Uint32Array(), deletedIds: [], ...logged, ...genres, columns };
  });

export const cataloguePart = part({
  name: 'catalogue',
  version: 3,
  schema: z.preprocess((stored) => earlier.safeParse(stored).data ?? stored, current),
  lengths: (_, { movies }) => ({ genreListOf: movies }),
});

export type TrainedCatalogue = StoredOf<typeof cataloguePart>;

export function buildCatalogue({
  movies,
  added = new Uint32Array(),
  deletedIds = [],
  arrivals,
}: { readonly movies: readonly MovieDetails[] } & Partial<
  Pick<TrainedCatalogue, 'added' | 'deletedIds' | 'arrivals'>
>): TrainedCatalogue {
  const genreLists: (readonly string[])[] = [];
  const listNumbers = new Map<string, number>();
  const genreListOf = Uint32Array.from(movies, ({ genres }) => {
    const key = JSON.stringify(genres);
    const number = listNumbers.get(key) ?? genreLists.push(genres) - 1;
    listNumbers.set(key, number);
    return number;
  });
  const columns = columnsFrom((name) =>
    movies.map((details) => (details[name] === UNLISTED[name] ? null : details[name])),
  );
  const described = range(movies.length).filter((movie) => isDescribed(movies[movie]));
  return {
    columns,
    ...packBulky(movies),
    described,
    genreLists,
    genreListOf,
    added,
    deletedIds,
    ...(arrivals?.some(Boolean) && { arrivals }),
  };
}

function packBulky(movies: readonly MovieDetails[]): Pick<TrainedCatalogue, 'bulky'> {
  const offsets = new Uint32Array(movies.length + 1);
  const records = movies.map((details, movie) => {
    const given = BULKY_NAMES.filter((name) => details[name] !== UNLISTED[name]);
    const json =
      given.length > 0
        ? JSON.stringify(Object.fromEntries(given.map((name) => [name, details[name]])))
        : '';
    offsets[movie + 1] = offsets[movie] + Buffer.byteLength(json);
    return json;
  });
  const bytes = Buffer.alloc(offsets[movies.length]);
  records.forEach((json, movie) => bytes.write(json, offsets[movie]));
  return bytes.length > 0 ? { bulky: { offsets, bytes } } : {};
}

const utf8 = new TextDecoder();

export function bulkyDetails({ bulky }: TrainedCatalogue, movie: number): BulkyDetails {
  if (!bulky || !(bulky.offsets[movie] < bulky.offsets[movie + 1])) return {};
  const record = bulky.bytes.subarray(bulky.offsets[movie], bulky.offsets[movie + 1]);
  return JSON.parse(utf8.decode(record)) as BulkyDetails;
}

export function emptyCatalogue(size: number): TrainedCatalogue {
  return buildCatalogue({ movies: new Array<MovieDetails>(size).fill(UNLISTED) });
}
