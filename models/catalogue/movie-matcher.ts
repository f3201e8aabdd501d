import { mapInTurns, type Pause } from '../../common/map-in-turns.js';
import { range } from '../arrays.js';
import type { Id } from '../ids.js';
import type { Catalogue } from './catalogue.js';
import { bareName, namesIn, yearInTitle } from './title-names.js';

export interface MovieDescription {
  readonly imdbId?: Id | null;
  readonly tmdbId?: Id | null;
  readonly title?: string | null;
  readonly year?: number | null;
}

/** "tt0114709", "0114709" and 114709 are one id. */
function idKey(site: string, id: Id | null | undefined): string | undefined {
  return id === null || id === undefined
    ? undefined
    : `${site} ${String(id)
        .trim()
        .replace(/^(tt)?0*/i, '')}`;
}

function namesOf(title: string): string[] {
  return namesIn(title)
    .map(bareName)
    .filter((name) => name.trim());
}

function keysOf(catalogue: Catalogue, movie: number): string[] {
  return [
    idKey('imdb', catalogue.detail(movie, 'imdbId')) ?? [],
    idKey('tmdb', catalogue.detail(movie, 'tmdbId')) ?? [],
    // Many an episode is called as a film is.
    catalogue.episodes.has(movie) ? [] : namesOf(catalogue.detail(movie, 'title') ?? ''),
  ].flat();
}

/** Finds the one movie that another site's id or a title stands for. */
export class MovieMatcher {
  /** A movie stays under its old keys too, so each find is checked. */
  private readonly moviesByKey = new Map<string, number[]>();
  private indexed: Promise<unknown> | undefined;

  constructor(private readonly catalogue: Catalogue) {}

  update(movie: number): void {
    if (this.indexed) this.index(movie);
  }

  /** Undefined where no movie fits, or more than one. */
  async matchAll(
    wanted: readonly MovieDescription[],
    pause?: Pause,
  ): Promise<(number | undefined)[]> {
    await (this.indexed ??= mapInTurns(range(this.catalogue.ids.size), (movie) =>
      this.index(movie),
    ));
    return mapInTurns(wanted, (one) => this.match(one), pause);
  }

  private match({ imdbId, tmdbId, title, year }: MovieDescription): number | undefined {
    const [imdb, tmdb] = [idKey('imdb', imdbId), idKey('tmdb', tmdbId)];
    const byIds = [imdb, tmdb].map((key) => this.find(key)).filter(({ length }) => length > 0);
    if (byIds.length > 0)
      return only(byIds[0].filter((movie) => byIds.every((some) => some.includes(movie))));
    if (!title) return undefined;
    const wantedYear = year ?? yearInTitle(title);
    return only(
      this.find(namesOf(title)[0]).filter((movie) => {
        const known = this.catalogue.detailsOf(movie);
        // No movie has the ids that were given, so one with ids of its own is another.
        const hasOtherId = (imdb && known.imdbId !== null) || (tmdb && known.tmdbId !== null);
        return !hasOtherId && (wantedYear === undefined || known.year === wantedYear);
      }),
    );
  }

  private find(key = ''): number[] {
    const { catalogue } = this;
    return (this.moviesByKey.get(key) ?? []).filter(
      (movie) => catalogue.isListed(movie) && keysOf(catalogue, movie).includes(key),
    );
  }

  private index(movie: number): void {
    for (const key of keysOf(this.catalogue, movie)) {
      const movies = this.moviesByKey.get(key);
      if (!movies) this.moviesByKey.set(key, [movie]);
      else if (!movies.includes(movie)) movies.push(movie);
    }
  }
}

function only(movies: readonly number[]): number | undefined {
  return movies.length === 1 ? movies[0] : undefined;
}
