import { randomNormal } from 'd3-random';
import { type Random, seededRandom } from '../../common/random.js';

/** The draws that the generator needs, all from one seeded stream. */
export class Rng {
  readonly uniform: Random;
  /** Mean 0, standard deviation 1. */
  readonly normal: () => number;

  constructor(seed: number) {
    this.uniform = seededRandom(seed);
    this.normal = randomNormal.source(this.uniform)();
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** A whole number below `limit`, with n about 1/n as likely as the first: Zipf's law. */
  zipf(limit: number): number {
    return Math.floor((limit + 1) ** this.uniform()) - 1;
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.uniform());
  }

  /** Positive, with median 1. */
  logNormal(spread: number): number {
    return Math.exp(spread * this.normal());
  }
}
