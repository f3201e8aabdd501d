import { LANES, type WeightedHistory } from '../../../kernels/index.js';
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

export interface Weighed extends WeightedHistory {
  /** Where each of the movies stands in the history. */
  readonly positions: Uint32Array;
  /** From 0 to 1, for each of them. */
  readonly pulls: Float32Array;
}

/**
 * The latest events first, in four ways. With an order, the lanes fade at four speeds. Without one,
 * they stress nothing, rare movies, well rated ones and common ones.
 */
export function weighHistory(
  { movies, values, ranks, kinds }: History,
  { decays, counts }: Pick<Sources, 'decays' | 'counts'>,
  scale: RatingScale,
  standInFor?: StandIn,
): Weighed {
  const step = Math.max(movies.length / MOST_UNORDERED, 1);
  const wanted =
    decays && ranks
      ? oldestFirst(ranks).subarray(-MOST_ORDERED).reverse()
      : range(Math.min(movies.length, MOST_UNORDERED)).map((j) => j * step);
  const read = new Uint32Array(wanted.length);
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
  const ratings = new Float32Array(size);
  for (let j = 0; j < size; j++) ratings[j] = values[positions[j]];
  const ownKinds = kinds && new Uint16Array(size).map((_, j) => kinds[positions[j]]);
  const pulls = pullStrengths(ratings, scale, ownKinds);
  const lanes = new Float32Array(size * LANES);
  const mean = decays ? 0 : meanRating(ratings.filter((stars) => !Number.isNaN(stars)));
  const weights = [1, 1, 1, 1];
  for (let j = 0; j < positions.length; j++) {
    if (!decays) {
      const root = (counts[history[j]] + 1) ** 0.5;
      [weights[1], weights[2], weights[3]] = [4 / root, Number(!(ratings[j] < mean)), root / 16];
    }
    const strength = pulls[j] < 0.25 ? DISLIKE * (4 * pulls[j] - 1) : pulls[j];
    // A click does not make the movies before it any older.
    const fades = decays && ownKinds?.[j] !== KIND.click;
    for (let lane = 0; lane < LANES; lane++) {
      lanes[j * LANES + lane] = strength * weights[lane];
      // Cut off before a weight becomes so small that the processor slows down on it.
      if (fades) weights[lane] = weights[lane] > 1e-6 ? weights[lane] * decays[lane] : 0;
    }
  }
  return { history, lanes, positions, pulls };
}
