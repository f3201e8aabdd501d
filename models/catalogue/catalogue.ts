import { z } from 'zod';
import type { Id, IdIndex } from '../ids.js';
import { list, part, type StoredOf, u32 } from '../store/part.js';

/** Columns by movie. Many movies share a list of genres, so each list is kept once. */
export const cataloguePart = part({
  name: 'catalogue',
  version: 1,
  schema: z.object({
    titles: list<string | null>(),
    years: list<number | null>(),
    imdbIds: list<string | null>(),
    tmdbIds: list<Id | null>(),
    genreLists: list<readonly string[]>(),
    genreListOf: u32,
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

export class Catalogue {
  constructor(
    readonly trained: TrainedCatalogue,
    private readonly ids: IdIndex,
  ) {}

  /** A movie that came after training has only its id. */
  describe(movie: number): Movie {
    const { titles, years, genreLists, genreListOf } = this.trained;
    const movieId = this.ids.idAt(movie);
    if (movie >= titles.length) return { movieId, title: null, year: null, genres: [] };
    return {
      movieId,
      title: titles[movie],
      year: years[movie],
      genres: genreLists[genreListOf[movie]],
    };
  }

  /** A movie in a list, with that list's numbers. */
  listed<T extends object>(movie: number, numbers: T): Movie & T {
    return Object.assign(this.describe(movie), numbers);
  }
}
