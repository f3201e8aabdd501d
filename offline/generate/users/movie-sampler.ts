import { CLOSING_TIME, OPENING_TIME, WEEK, weekOf, YEAR } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';

/** A new movie draws this many times its lasting audience, on top of that audience. */
const SURGE = 24;
/** How long a movie counts as new, on average. */
const SURGE_TIME = YEAR / 2;

/** The movies released before `week` are out, and those from `newSince` on are new. */
export interface Moment {
  readonly week: number;
  readonly newSince: number;
}

/** What counts as new varies from visit to visit, so over all users a surge fades exponentially. */
export function momentAt(time: number, rng: Rng): Moment {
  const week = weekOf(time);
  return { week, newSince: Math.max(0, week - Math.ceil(rng.exponential(SURGE_TIME / WEEK))) };
}

/** A movie's time on offer, surge included, as a share of that of one from before the opening. */
export function exposureOf({ releaseTime }: Movie): number {
  if (releaseTime < OPENING_TIME) return 1;
  return (CLOSING_TIME - releaseTime + SURGE * SURGE_TIME) / (CLOSING_TIME - OPENING_TIME);
}

/** Movies to draw from by weight, among those that are out. The new ones weigh more. */
export class MovieSampler {
  private readonly movieIndexes: Uint32Array;
  private readonly runningWeights: Float64Array;
  /** Where each equal step of weight begins, so that a draw needs no binary search. */
  private readonly guide: Uint32Array;
  private readonly guideStep: number;
  private readonly countsByWeek: Uint32Array;

  constructor(movies: readonly Movie[], weigh: (movie: Movie) => number) {
    const byRelease = movies.toSorted((a, b) => a.releaseTime - b.releaseTime);
    this.movieIndexes = Uint32Array.from(byRelease, (movie) => movie.index);
    let total = 0;
    this.runningWeights = Float64Array.from(byRelease, (movie) => (total += weigh(movie)));
    this.guideStep = total / byRelease.length;
    let place = 0;
    this.guide = Uint32Array.from({ length: byRelease.length + 1 }, (_, step) => {
      while (place < byRelease.length - 1 && this.runningWeights[place] <= step * this.guideStep)
        place++;
      return place;
    });
    let count = 0;
    this.countsByWeek = Uint32Array.from({ length: weekOf(CLOSING_TIME) + 1 }, (_, week) => {
      while (count < byRelease.length && weekOf(byRelease[count].releaseTime) < week) count++;
      return count;
    });
  }

  countOutBy(week: number): number {
    return this.countsByWeek[week];
  }

  /** Gives an index: most draws are turned down, and need never fetch the movie. */
  draw({ week, newSince }: Moment, rng: Rng): number | undefined {
    const count = this.countsByWeek[week];
    if (count === 0) return undefined;
    const oldCount = this.countsByWeek[newSince];
    const weight = this.runningWeights[count - 1];
    const oldWeight = oldCount === 0 ? 0 : this.runningWeights[oldCount - 1];
    let target = rng.uniform() * (weight + SURGE * (weight - oldWeight));
    // What lies beyond the plain weights is the surge, which is folded back onto the new movies.
    if (target >= weight) target = oldWeight + (target - weight) / SURGE;
    let place = Math.min(count - 1, this.guide[Math.floor(target / this.guideStep)]);
    while (place < count - 1 && this.runningWeights[place] <= target) place++;
    return this.movieIndexes[place];
  }
}
