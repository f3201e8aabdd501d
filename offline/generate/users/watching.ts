import { HOUR, weekOf } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';
import { type Moment, momentAt, type MovieSampler } from './movie-sampler.js';
import type { Samplers } from './samplers.js';
import { affinity } from '../styles/style.js';
import { themeOfNiche } from '../styles/themes.js';
import type { User } from './user.js';
import { planVisits } from './visits.js';

export interface Viewing {
  readonly movie: Movie;
  readonly time: number;
}

/** Fruitless draws in a row, before a user turns to the archive. */
const PATIENCE = 5;
/** That a movie leads to another of its niche, within a visit. */
const RELATED_CHANCE = 0.35;
/** That one who is drawn to a sequel goes back to the part before it. */
const PREQUEL_CHANCE = 0.65;
/** That one who has seen a part wants the next. */
const SEQUEL_CHANCE = 0.55;
/** That a wanted sequel, once it is out, is the very next movie. */
const EAGERNESS = 0.7;
const LONGEST_PAUSE = HOUR / 10;

/** Returns a function that plays out a user's visits. It gives distinct movies, in order of id. */
export function viewingChooser(samplers: Samplers, rng: Rng): (user: User) => Viewing[] {
  const { movies } = samplers;
  /** 0 for a movie that the user has not seen. */
  const seenAt = new Uint32Array(movies.length);
  const seen = new Uint32Array(movies.length);
  let wanted: Movie[] = [];

  function usualSampler(user: User): MovieSampler {
    if (rng.chance(user.mainstreamShare)) return samplers.mainstream;
    const niche = user.niches[rng.below(user.niches.length * rng.uniform())];
    return rng.chance(0.55) ? samplers.byNiche[niche] : samplers.byTheme[themeOfNiche(niche)];
  }

  function findUnseen(user: User, moment: Moment, previous: Movie | undefined): Movie {
    const related =
      previous && rng.chance(RELATED_CHANCE) ? samplers.byNiche[previous.premise.niche] : undefined;
    for (let attempt = 0; ; attempt++) {
      const sampler = attempt < PATIENCE ? (related ?? usualSampler(user)) : samplers.archive;
      const index = sampler.draw(moment, rng);
      if (index === undefined || seenAt[index]) continue;
      const movie = movies[index];
      const interest = 0.75 + 1.3 * affinity(user.taste, movie.style);
      if (rng.chance(Math.max(0.1, interest))) return movie;
    }
  }

  function takeWanted({ week }: Moment): Movie | undefined {
    const at = wanted.findLastIndex((movie) => weekOf(movie.releaseTime) < week);
    if (at < 0 || !rng.chance(EAGERNESS)) return undefined;
    const [movie] = wanted.splice(at, 1);
    return seenAt[movie.index] ? undefined : movie;
  }

  function whereToBegin(movie: Movie): Movie {
    const { prequel } = movie;
    const goesBack = prequel && !seenAt[prequel.index] && rng.chance(PREQUEL_CHANCE);
    return goesBack ? whereToBegin(prequel) : movie;
  }

  return (user) => {
    let seenCount = 0;
    wanted = [];
    for (const { start, size } of planVisits(user, samplers.archive, rng)) {
      const moment = momentAt(start, rng);
      const longestPause = Math.min(LONGEST_PAUSE, Math.floor(HOUR / size));
      let movie: Movie | undefined;
      for (let done = 0, time = start; done < size; done++, time += 1 + rng.below(longestPause)) {
        movie = takeWanted(moment) ?? whereToBegin(findUnseen(user, moment, movie));
        seenAt[movie.index] = time;
        seen[seenCount++] = movie.index;
        if (movie.sequel && rng.chance(SEQUEL_CHANCE)) wanted.push(movie.sequel);
      }
    }
    const viewings: Viewing[] = [];
    for (const index of seen.subarray(0, seenCount).sort()) {
      viewings.push({ movie: movies[index], time: seenAt[index] });
      seenAt[index] = 0;
    }
    return viewings;
  };
}
