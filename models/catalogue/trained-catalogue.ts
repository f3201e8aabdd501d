import { z } from 'zod';
import type { Id } from '../ids.js';
import { list, part, type StoredOf, u32 } from '../store/part.js';
import { DETAIL_NAMES, type DetailName, type MovieDetails, UNLISTED } from './movie-fields.js';

type ColumnName = Exclude<DetailName, 'genres'>;

/** Each field by movie, with null for its empty value. A field that is newer than the model has no entries. */
type Columns = { readonly [Name in ColumnName]: readonly (MovieDetails[Name] | null)[] };

const COLUMN_NAMES = DETAIL_NAMES.filter((name) => name !== 'genres');

function columnsFrom(columnOf: (name: ColumnName) => unknown): Columns {
  return Object.fromEntries(COLUMN_NAMES.map((name) => [name, columnOf(name)])) as Columns;
}

const current = z.object({
  columns: z
    .record(z.string(), list())
    .transform((stored) => columnsFrom((name) => stored[name] ?? [])),
  /** Many movies share a list of genres, so each list is kept once. */
  genreLists: list<readonly string[]>(),
  genreListOf: u32,
  /** The movies that came through the log, and that the files lack. */
  added: u32,
  deletedIds: list<Id>(),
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
}: { readonly movies: readonly MovieDetails[] } & Partial<
  Pick<TrainedCatalogue, 'added' | 'deletedIds'>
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
  return { columns, genreLists, genreListOf, added, deletedIds };
}

export function emptyCatalogue(size: number): TrainedCatalogue {
  return buildCatalogue({ movies: new Array<MovieDetails>(size).fill(UNLISTED) });
}

export function trainedDetail<Name extends DetailName>(
  { columns, genreLists, genreListOf }: TrainedCatalogue,
  movie: number,
  name: Name,
): MovieDetails[Name] {
  const field: DetailName = name;
  const stored = field === 'genres' ? genreLists[genreListOf[movie]] : columns[field][movie];
  return (stored ?? UNLISTED[name]) as MovieDetails[Name];
}
