import type { Movie } from './catalogue.js';
import type { Dice } from './dice.js';
import type { Shelf } from './shelf.js';
import type { Shelves } from './shelves.js';
import { affinity } from './style.js';
import { themeOfNiche } from './themes.js';
import type { User } from './user.js';

/** Fruitless draws in a row, before a user turns to the archive. */
const PATIENCE = 5;
const PREQUEL_CHANCE = 0.5;
const SEQUEL_CHANCE = 0.4;

/** Returns a function that chooses the distinct movies that a user rates, in order of id. */
export function watchlistChooser(
  movies: readonly Movie[],
  shelves: Shelves,
  dice: Dice,
): (user: User) => Movie[] {
  const isSeen = new Uint8Array(movies.length);
  const seen = new Uint32Array(movies.length);
  let seenCount = 0;

  function watch(user: User, movie: Movie): void {
    if (seenCount === user.ratingCount || isSeen[movie.index] || movie.year > user.lastYear) return;
    isSeen[movie.index] = 1;
    seen[seenCount++] = movie.index;
    if (movie.prequel && dice.chance(PREQUEL_CHANCE)) watch(user, movie.prequel);
    if (movie.sequel && dice.chance(SEQUEL_CHANCE)) watch(user, movie.sequel);
  }

  function usualShelf(user: User): Shelf {
    if (dice.chance(user.mainstreamShare)) return shelves.mainstream;
    const niche = user.niches[dice.below(user.niches.length * dice.uniform())];
    return dice.chance(0.55) ? shelves.byNiche[niche] : shelves.byTheme[themeOfNiche(niche)];
  }

  function findUnseen(user: User): Movie {
    for (let attempt = 0; ; attempt++) {
      const shelf = attempt < PATIENCE ? usualShelf(user) : shelves.archive;
      const index = shelf.draw(user.lastYear, dice);
      if (index === undefined || isSeen[index]) continue;
      const movie = movies[index];
      const interest = 0.75 + 1.3 * affinity(user.taste, movie.style);
      if (dice.chance(Math.max(0.1, interest))) return movie;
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
