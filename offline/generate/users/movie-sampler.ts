import { FIRST_RATING_YEAR, LAST_YEAR } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';

/** Movies to draw from by weight, among those that are out by a given year. */
export class MovieSampler {
  private readonly movieIndexes: Uint32Array;
  private readonly runningWeights: Float64Array;
  /** Where each equal step of weight begins, so that a draw needs no binary search. */
  private readonly guide: Uint32Array;
  private readonly guideStep: number;
  private readonly countsByYear: number[] = [];

  constructor(movies: readonly Movie[], weigh: (movie: Movie) => number) {
    const byYear = movies.toSorted((a, b) => a.year - b.year);
    this.movieIndexes = Uint32Array.from(byYear, (movie) => movie.index);
    let total = 0;
    this.runningWeights = Float64Array.from(byYear, (movie) => (total += weigh(movie)));
    this.guideStep = total / byYear.length;
    let place = 0;
    this.guide = Uint32Array.from({ length: byYear.length + 1 }, (_, step) => {
      while (place < byYear.length - 1 && this.runningWeights[place] <= step * this.guideStep)
        place++;
      return place;
    });
    let count = 0;
    for (let year = FIRST_RATING_YEAR; year <= LAST_YEAR; year++) {
      while (count < byYear.length && byYear[count].year <= year) count++;
      this.countsByYear.push(count);
    }
  }

  countOutBy(year: number): number {
    return this.countsByYear[year - FIRST_RATING_YEAR];
  }

  /** Gives an index: most draws are turned down, and need never fetch the movie. */
  draw(year: number, rng: Rng): number | undefined {
    const count = this.countOutBy(year);
    if (count === 0) return undefined;
    const target = rng.uniform() * this.runningWeights[count - 1];
    let place = this.guide[Math.floor(target / this.guideStep)];
    while (place < count - 1 && this.runningWeights[place] <= target) place++;
    return this.movieIndexes[place];
  }
}
