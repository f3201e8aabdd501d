import type { DatasetSize } from '../dataset-size.js';
import type { Rng } from '../rng.js';

/** How much each user does. Planned ahead, so that the totals are exact. */
export interface Activity {
  readonly ratings: Uint32Array;
  readonly tags: Uint32Array;
}

/** The most of the available movies that one user rates. */
export const MOST_SEEN_SHARE = 0.5;
/** Together these give a median of 31 ratings at a mean of 100. */
const ACTIVITY_SPREAD = 1.57;
/** In medians. A log-normal alone has users who rate more than anyone could watch. */
const KEENNESS_LIMIT = 500;
const TAGGER_SHARE = 0.08;
const MOST_TAGS_PER_RATING = 8;

export function planActivity(size: DatasetSize, rng: Rng): Activity {
  const keenness = Float64Array.from(
    { length: size.users },
    () => 1 / (1 / rng.logNormal(ACTIVITY_SPREAD) + 1 / KEENNESS_LIMIT),
  );
  const mostRatings = Math.floor(size.movies * MOST_SEEN_SHARE);
  const ratings = apportion(size.ratings, keenness, 1, () => mostRatings);
  // The others have a trace of weight, for a small audience whose taggers cannot fill the total.
  const chattiness = Float64Array.from(ratings, (count) =>
    rng.chance(TAGGER_SHARE) ? count ** 0.7 * rng.logNormal(1.4) : count * 1e-9,
  );
  const tags = apportion(
    size.tagApplications,
    chattiness,
    0,
    (user) => ratings[user] * MOST_TAGS_PER_RATING,
  );
  return { ratings, tags };
}

/** Splits `total` into whole shares that follow the weights as far as the bounds allow. */
function apportion(
  total: number,
  weights: Float64Array,
  least: number,
  most: (position: number) => number,
): Uint32Array {
  const shares = new Uint32Array(weights.length).fill(least);
  let remaining = total - least * weights.length;
  while (remaining > 0) {
    const open = weights.map((weight, position) =>
      shares[position] < most(position) ? weight : 0,
    );
    const perWeight = remaining / open.reduce((sum, weight) => sum + weight, 0);
    let owed = 0.5;
    open.forEach((weight, position) => {
      owed += weight * perWeight;
      const granted = Math.min(Math.floor(owed), most(position) - shares[position]);
      owed %= 1;
      shares[position] += granted;
      remaining -= granted;
    });
  }
  return shares;
}
