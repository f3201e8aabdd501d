import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';
import type { MovieSampler } from './movie-sampler.js';
import type { Samplers } from './samplers.js';
import { affinity } from '../styles/style.js';
import { themeOfNiche } from '../styles/themes.js';
import type { User } from './user.js';

/** Fruitless draws in a row, before a user turns to the archive. */
const PATIENCE = 5;
const PREQUEL_CHANCE = 0.5;
const SEQUEL_CHANCE = 0.4;

/** Returns a function that chooses the distinct movies that a user rates, in order of id. */
export function watchlistChooser(
  movies: readonly Movie[],
  samplers: Samplers,
  rng: Rng,
): (user: User) => Movie[] {
  const isSeen = new Uint8Array(movies.length);
  const seen = new Uint32Array(movies.length);
  let seenCount = 0;

  function watch(user: User, movie: Movie): void {
    if (seenCount === user.ratingCount || isSeen[movie.index] || movie.year > user.lastYear) return;
    isSeen[movie.index] = 1;
    seen[seenCount++] = movie.index;
    if (movie.prequel && rng.chance(PREQUEL_CHANCE)) watch(user, movie.prequel);
    if (movie.sequel && rng.chance(SEQUEL_CHANCE)) watch(user, movie.sequel);
  }

  function usualSampler(user: User): MovieSampler {
    if (rng.chance(user.mainstreamShare)) return samplers.mainstream;
    const niche = user.niches[rng.below(user.niches.length * rng.uniform())];
    return rng.chance(0.55) ? samplers.byNiche[niche] : samplers.byTheme[themeOfNiche(niche)];
  }

  function findUnseen(user: User): Movie {
    for (let attempt = 0; ; attempt++) {
      const sampler = attempt < PATIENCE ? usualSampler(user) : samplers.archive;
      const index = sampler.draw(user.lastYear, rng);
      if (index === undefined || isSeen[index]) continue;
      const movie = movies[index];
      const interest = 0.75 + 1.3 * affinity(user.taste, movie.style);
      if (rng.chance(Math.max(0.1, interest))) return movie;
    }
  }

  return (user) => {
    seenCount = 0;
    while (seenCount < user.ratingCount) watch(user, findUnseen(user));
    const watchlist: Movie[] = [];
    for (const index of seen.subarray(0, seenCount).sort()) {
      isSeen[index] = 0;
      watchlist.push(movies[index]);
    }
    return watchlist;
  };
}
