import type { Movie } from '../movies/catalogue.js';
import { exposureOf, MovieSampler } from './movie-sampler.js';
import { NICHE_COUNT, THEMES, themeOfNiche } from '../styles/themes.js';

/** The places where a user looks for the next movie. */
export interface Samplers {
  /** The catalogue, which the samplers index. */
  readonly movies: readonly Movie[];
  readonly byNiche: readonly MovieSampler[];
  readonly byTheme: readonly MovieSampler[];
  readonly mainstream: MovieSampler;
  /** Everything, with popularity flattened: for those who have seen the obvious. */
  readonly archive: MovieSampler;
}

export function createSamplers(movies: readonly Movie[]): Samplers {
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
        new MovieSampler(
          members,
          (movie) => pull(movie) * (movie.premise.niche === niche ? 1 : 0.4),
        ),
    ),
    byTheme: byTheme.map((members) => new MovieSampler(members, pull)),
    mainstream: new MovieSampler(movies, pull),
    archive: new MovieSampler(movies, (movie) => pull(movie) ** 0.65),
  };
}

/** A recent movie has less time to find its audience, so it pulls harder. */
function pull(movie: Movie): number {
  return movie.appeal / exposureOf(movie);
}
