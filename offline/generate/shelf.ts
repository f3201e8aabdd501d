import { FIRST_RATING_YEAR, LAST_YEAR } from './calendar.js';
import type { Movie } from './catalogue.js';
import type { Dice } from './dice.js';

/** Movies to draw from by weight, among those that are out by a given year. */
export class Shelf {
  private readonly movies: readonly Movie[];
  private readonly runningWeights: Float64Array;
  private readonly countsByYear: number[] = [];

  constructor(movies: readonly Movie[], weigh: (movie: Movie) => number) {
    this.movies = movies.toSorted((a, b) => a.year - b.year);
    let total = 0;
    this.runningWeights = Float64Array.from(this.movies, (movie) => (total += weigh(movie)));
    let count = 0;
    for (let year = FIRST_RATING_YEAR; year <= LAST_YEAR; year++) {
      while (count < this.movies.length && this.movies[count].year <= year) count++;
      this.countsByYear.push(count);
    }
  }

  countOutBy(year: number): number {
    return this.countsByYear[year - FIRST_RATING_YEAR];
  }

  draw(year: number, dice: Dice): Movie | undefined {
    let high = this.countOutBy(year) - 1;
    if (high < 0) return undefined;
    const target = dice.uniform() * this.runningWeights[high];
    let low = 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.runningWeights[middle] > target) high = middle;
      else low = middle + 1;
    }
    return this.movies[low];
  }
}
