import { range } from '../arrays.js';
import { InputError } from '../../common/input-error.js';
import type { RatingMatrix } from '../ratings/ratings.js';
import { drawSample, type Random } from '../../common/random.js';
import { markedEntries } from '../ratings/rating-matrix.js';

export type SplitName = 'random' | 'per-user' | 'time';

/** Two matrices over the same users and movies. */
export interface Split {
  readonly train: RatingMatrix;
  readonly test: RatingMatrix;
}

type Marker = (matrix: RatingMatrix, holdout: number, random: Random, held: Uint8Array) => void;

const markers: Record<SplitName, Marker> = {
  random({ columns }, holdout, random, held) {
    for (const at of drawSample(
      range(columns.length),
      Math.round(holdout * columns.length),
      random,
    )) {
      held[at] = 1;
    }
  },

  /** That share of each user's ratings, always leaving one to train on. */
  'per-user'({ offsets }, holdout, random, held) {
    for (let user = 0; user + 1 < offsets.length; user++) {
      const count = offsets[user + 1] - offsets[user];
      if (count === 0) continue;
      const wanted = Math.min(Math.round(holdout * count), count - 1);
      for (const j of drawSample(range(count), wanted, random)) held[offsets[user] + j] = 1;
    }
  },

  /** Everything after one moment, the same for all users, so that no future leaks into training. */
  time({ times }, holdout, _random, held) {
    if (!times) throw new InputError('A time split needs timestamps, and these ratings have none.');
    const lastKept = times.toSorted()[Math.max(Math.round((1 - holdout) * times.length) - 1, 0)];
    times.forEach((time, at) => (held[at] = Number(time > lastKept)));
  },
};

export function splitRatings(
  matrix: RatingMatrix,
  name: SplitName,
  holdout: number,
  random: Random,
): Split {
  const held = new Uint8Array(matrix.columns.length);
  markers[name](matrix, holdout, random, held);
  return { train: markedEntries(matrix, held, 0), test: markedEntries(matrix, held, 1) };
}
