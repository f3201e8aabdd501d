import { FIRST_RATING_YEAR, LAST_YEAR } from './calendar.js';
import type { Movie } from './catalogue.js';
import { Shelf } from './shelf.js';
import { NICHE_COUNT, THEMES, themeOfNiche } from './themes.js';

/** The places where a user looks for the next movie. */
export interface Shelves {
  /** The catalogue, which the shelves index. */
  readonly movies: readonly Movie[];
  readonly byNiche: readonly Shelf[];
  readonly byTheme: readonly Shelf[];
  readonly mainstream: Shelf;
  /** Everything, with popularity flattened: for those who have seen the obvious. */
  readonly archive: Shelf;
}

export function stockShelves(movies: readonly Movie[]): Shelves {
  const byNiche = Array.from({ length: NICHE_COUNT }, (): Movie[] => []);
  const byTheme = THEMES.map((): Movie[] => []);
  for (const movie of movies) {
    const { niche, sideNiche } = movie.premise;
    for (const audience of new Set([niche, sideNiche])) byNiche[audience].push(movie);
    byTheme[themeOfNiche(niche)].push(movie);
  }
  return {
    movies,
    byNiche: byNiche.map(
      (members, niche) =>
        new Shelf(members, (movie) => pull(movie) * (movie.premise.niche === niche ? 1 : 0.4)),
    ),
    byTheme: byTheme.map((members) => new Shelf(members, pull)),
    mainstream: new Shelf(movies, pull),
    archive: new Shelf(movies, (movie) => pull(movie) ** 0.65),
  };
}

/** Fewer users are still around for a recent movie, so it pulls harder on those who are. */
function pull({ appeal, year }: Movie): number {
  const shareStillAround = (LAST_YEAR + 3 - year) / (LAST_YEAR + 3 - FIRST_RATING_YEAR);
  return appeal / Math.min(1, shareStillAround);
}
