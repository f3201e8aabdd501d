import type { Id, IdIndex } from '../ids.js';

/** Columns by movie. Many movies share a list of genres, so each list is kept once. */
export interface TrainedCatalogue {
  readonly titles: readonly (string | null)[];
  readonly years: readonly (number | null)[];
  readonly imdbIds: readonly (string | null)[];
  readonly tmdbIds: readonly (Id | null)[];
  readonly genreLists: readonly (readonly string[])[];
  readonly genreListOf: Uint32Array;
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
