import { pooled, WEIGHTINGS, type WeightedHistory } from '../../../kernels/index.js';
import { range } from '../../arrays.js';
import { KIND } from '../../events/seen.js';
import { type History, meanRating } from '../../ratings/history.js';
import { oldestFirst } from '../../ratings/order.js';
import { pullStrengths, type RatingScale } from '../../ratings/rating-scale.js';
import type { Sources } from './part.js';

/** The sources look no further back, so that a list for the longest history is quick too. */
const MOST_ORDERED = 300;
const MOST_UNORDERED = 2000;
/** A rating at the foot of the scale pushes similar movies away this hard. */
const DISLIKE = 0.25;
/** Finding a stand-in takes time, so only the latest few new movies get one. */
const MOST_STAND_INS = 10;

/** A trained movie to read in place of one that came after training. */
export type StandIn = (movie: number) => number | undefined;

export interface WeightedEvents extends WeightedHistory {
  /** Where each of the movies stands in the history. */
  readonly positions: Uint32Array;
  /** How much each was enjoyed, from 0 to 1. */
  readonly pulls: Float32Array;
}

export function signedPull(pull: number): number {
  return pull < 0.25 ? DISLIKE * (4 * pull - 1) : pull;
}

/**
 * The latest events first, with four weights each. With an order, the weights decay at four rates. Without one,
 * they are even, or favour rare, well rated or popular movies.
 */
export function weighHistory(
  { movies, values, ranks, kinds }: History,
  { decayRates, counts }: Pick<Sources, 'decayRates' | 'counts'>,
  scale: RatingScale,
  standInFor?: StandIn,
): WeightedEvents {
  const step = Math.max(movies.length / MOST_UNORDERED, 1);
  const wanted =
    decayRates && ranks
      ? oldestFirst(ranks).subarray(-MOST_ORDERED).reverse()
      : range(Math.min(movies.length, MOST_UNORDERED)).map((j) => j * step);
  const read = pooled(Uint32Array, wanted.length);
  let [size, standIns] = [0, 0];
  for (let j = 0; j < wanted.length; j++) {
    const own = movies[wanted[j]];
    const movie =
      own < counts.length ? own : standIns++ < MOST_STAND_INS ? standInFor?.(own) : undefined;
    if (movie === undefined) continue;
    wanted[size] = wanted[j];
    read[size++] = movie;
  }
  const [positions, history] =
    size < wanted.length ? [wanted.subarray(0, size), read.subarray(0, size)] : [wanted, read];
  const ratings = pooled(Float32Array, size);
  for (let j = 0; j < size; j++) ratings[j] = values[positions[j]];
  const ownKinds = kinds && pooled(Uint16Array, size);
  for (let j = 0; kinds && ownKinds && j < size; j++) ownKinds[j] = kinds[positions[j]];
  const pulls = pullStrengths(ratings, scale, ownKinds);
  const weights = pooled(Float32Array, size * WEIGHTINGS);
  const mean = decayRates ? 0 : meanRating(ratings.filter((stars) => !Number.isNaN(stars)));
  const factors = pooled(Float64Array, WEIGHTINGS).fill(1);
  for (let j = 0; j < positions.length; j++) {
    if (!decayRates) {
      const root = (counts[history[j]] + 1) ** 0.5;
      [factors[1], factors[2], factors[3]] = [4 / root, Number(!(ratings[j] < mean)), root / 16];
    }
    const strength = signedPull(pulls[j]);
    // A click does not make the movies before it any older.
    const ages = decayRates && ownKinds?.[j] !== KIND.click;
    for (let k = 0; k < WEIGHTINGS; k++) {
      weights[j * WEIGHTINGS + k] = strength * factors[k];
      // Cut off before a weight becomes subnormal, which is slow.
      if (ages) factors[k] = factors[k] > 1e-6 ? factors[k] * decayRates[k] : 0;
    }
  }
  return { movies: history, weights, positions, pulls };
}
