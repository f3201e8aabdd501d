import { z } from 'zod';
import { withRoom } from '../arrays.js';
import type { MovieChange } from '../events/entry.js';
import { canonicalId, type Id, type IdIndex } from '../ids.js';
import { list, part, type StoredOf, u32 } from '../store/part.js';
import { keywordSet } from './min-hash.js';

/** Columns by movie. Many movies share a list of genres, so each list is kept once. */
export const cataloguePart = part({
  name: 'catalogue',
  version: 2,
  schema: z.object({
    titles: list<string | null>(),
    years: list<number | null>(),
    imdbIds: list<string | null>(),
    tmdbIds: list<Id | null>(),
    genreLists: list<readonly string[]>(),
    genreListOf: u32,
    /** What only the log says. Version 1 had none of it. */
    logged: z
      .object({
        labels: list<readonly [movie: number, labels: readonly string[]]>(),
        hidden: u32,
        /** Those that the files lack. */
        added: u32,
        deletedIds: list<Id>(),
      })
      .optional(),
  }),
  lengths: (_, { movies }) => ({ titles: movies, years: movies, genreListOf: movies }),
});

export type TrainedCatalogue = StoredOf<typeof cataloguePart>;

export function emptyCatalogue(size: number): TrainedCatalogue {
  const none = new Array<null>(size).fill(null);
  const genres = { genreLists: [[]], genreListOf: new Uint32Array(size) };
  return { titles: none, years: none, imdbIds: none, tmdbIds: none, ...genres };
}

export interface Movie {
  readonly movieId: Id;
  readonly title: string | null;
  readonly year: number | null;
  readonly genres: readonly string[];
}

export interface MovieDetails extends Omit<Movie, 'movieId'> {
  /** Text, to keep the leading zeros. */
  readonly imdbId: string | null;
  readonly tmdbId: Id | null;
}

/** A movie of which only the id is known. */
export const UNLISTED: MovieDetails = {
  title: null,
  year: null,
  genres: [],
  imdbId: null,
  tmdbId: null,
};

const NO_GENRES: ReadonlySet<string> = new Set();

export function withChange(details: MovieDetails, change: MovieChange): MovieDetails {
  const {
    title = details.title,
    year = details.year,
    genres = details.genres,
    imdbId = details.imdbId,
    tmdbId = details.tmdbId,
  } = change;
  return { title, year, genres, imdbId, tmdbId };
}

/** The trained movies, with the changes that came since. A movie that only events name is not listed. */
export class Catalogue {
  /** Grows with every change, for those who keep results. */
  version = 0;
  /** The movies that came through the log, before training or since. */
  readonly added: Set<number>;
  readonly hidden: Set<number>;
  readonly labels: Map<number, readonly string[]>;
  /** The keywords of each distinct list of genres. The trained lists come first. */
  readonly genreSets: ReadonlySet<string>[];
  private readonly changed = new Map<number, MovieDetails & { readonly genreList: number }>();
  private readonly deletedIds: Set<Id>;
  private genreListNumbers: Map<string, number> | undefined;
  private readonly numberedGenres: (readonly number[] | undefined)[] = [];
  private readonly genreNumbers = new Map<string, number>();
  private mask: Uint8Array;

  constructor(
    readonly trained: TrainedCatalogue,
    readonly ids: IdIndex,
  ) {
    const { logged, genreLists, titles } = trained;
    this.added = new Set(logged?.added);
    this.hidden = new Set(logged?.hidden);
    this.labels = new Map(logged?.labels);
    this.deletedIds = new Set(logged?.deletedIds);
    this.genreSets = genreLists.map(keywordSet);
    this.mask = new Uint8Array(titles.length).fill(1);
    for (const movie of this.hidden) this.mask[movie] = 0;
  }

  /** Non-zero for each movie that lists may hold. It may be shorter or longer than the ids. */
  get offered(): Uint8Array {
    return this.mask;
  }

  /** True while lists may hold every known movie, and so need no mask. */
  get offersAll(): boolean {
    return this.version === 0 && this.hidden.size === 0 && this.ids.size === this.ids.sortedCount;
  }

  isListed(movie: number): boolean {
    return Boolean(this.mask[movie]) || this.hidden.has(movie);
  }

  isDeleted(id: Id): boolean {
    return this.deletedIds.size > 0 && this.deletedIds.has(canonicalId(id));
  }

  /** The place of its keywords in `genreSets`; −1 for a movie that is not listed. */
  genreListOf(movie: number): number {
    return this.changed.get(movie)?.genreList ?? this.trained.genreListOf[movie] ?? -1;
  }

  genresOf(movie: number): ReadonlySet<string> {
    return this.genreSets[this.genreListOf(movie)] ?? NO_GENRES;
  }

  /** `genresOf` as small numbers, for loops in which a look-up by name would be slow. */
  genreNumbersOf(movie: number): readonly number[] {
    const { genreNumbers } = this;
    return (this.numberedGenres[this.genreListOf(movie) + 1] ??= Array.from(
      this.genresOf(movie),
      (genre) => {
        if (!genreNumbers.has(genre)) genreNumbers.set(genre, genreNumbers.size);
        return genreNumbers.get(genre) ?? 0;
      },
    ));
  }

  yearOf(movie: number): number | null {
    const changed = this.changed.get(movie);
    return changed ? changed.year : (this.trained.years[movie] ?? null);
  }

  detailsOf(movie: number): MovieDetails {
    return this.changed.get(movie) ?? trainedDetails(this.trained, movie);
  }

  put(movie: number, change: MovieChange): void {
    if (!this.isListed(movie)) this.added.add(movie);
    const details = withChange(this.detailsOf(movie), change);
    this.changed.set(movie, { ...details, genreList: this.numberOf(details.genres) });
    if (change.labels?.length) this.labels.set(movie, change.labels);
    else if (change.labels) this.labels.delete(movie);
    if (change.available === false) this.hidden.add(movie);
    else if (change.available) this.hidden.delete(movie);
    this.mask = withRoom(this.mask, movie + 1);
    this.mask[movie] = Number(!this.hidden.has(movie));
    this.deletedIds.delete(canonicalId(change.movieId));
    this.version++;
  }

  /** Gives the index that it had. If it is put again, it is a new movie. */
  delete(id: Id): number | undefined {
    this.deletedIds.add(canonicalId(id));
    const movie = this.ids.retire(id);
    if (movie === undefined) return undefined;
    for (const known of [this.added, this.hidden, this.labels]) known.delete(movie);
    if (movie < this.mask.length) this.mask[movie] = 0;
    this.version++;
    return movie;
  }

  describe(movie: number): Movie {
    const { title, year, genres } = this.detailsOf(movie);
    return { movieId: this.ids.idAt(movie), title, year, genres };
  }

  /** A movie in a list, with that list's numbers. */
  listed<T extends object>(movie: number, numbers: T): Movie & T {
    return Object.assign(this.describe(movie), numbers);
  }

  private numberOf(genres: readonly string[]): number {
    const numbers = (this.genreListNumbers ??= new Map(
      this.trained.genreLists.map((one, at) => [JSON.stringify(one), at]),
    ));
    const key = JSON.stringify(genres);
    const number = numbers.get(key) ?? this.genreSets.push(keywordSet(genres)) - 1;
    numbers.set(key, number);
    return number;
  }
}

export function trainedDetails(
  { titles, years, genreLists, genreListOf, imdbIds, tmdbIds }: TrainedCatalogue,
  movie: number,
): MovieDetails {
  if (movie >= titles.length) return UNLISTED;
  return {
    title: titles[movie],
    year: years[movie],
    genres: genreLists[genreListOf[movie]],
    imdbId: imdbIds[movie] ?? null,
    tmdbId: tmdbIds[movie] ?? null,
  };
}
