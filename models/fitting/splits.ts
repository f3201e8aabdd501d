import { range } from '../arrays.js';
import { InputError } from '../../common/input-error.js';
import type { RatingFrame, RatingMatrix } from '../ratings/ratings.js';
import { drawSample, type Random } from '../../common/random.js';
import { markedEntries } from '../ratings/rating-matrix.js';

export const SPLIT_NAMES = ['random', 'per-user', 'time', 'last', 'visits', 'new-movies'] as const;
export type SplitName = (typeof SPLIT_NAMES)[number];

const ORDERED_SPLITS: readonly SplitName[] = ['time', 'last', 'visits'];

/** Two matrices over the same users and movies. */
export interface Split {
  readonly train: RatingMatrix;
  readonly test: RatingMatrix;
  /** The held-out side is to be replayed as live events, and judged visit by visit. */
  readonly isReplayed?: boolean;
  /** Non-zero for the only movies that lists may hold. */
  readonly newMovies?: Uint8Array;
}

type Marker = (
  matrix: RatingMatrix & Pick<RatingFrame, 'movieIds'>,
  holdout: number,
  random: Random,
  held: Uint8Array,
) => Omit<Split, 'train' | 'test'> | void;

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
    if (!times) throw new InputError('This split needs timestamps, and these ratings have none.');
    const lastKept = times.toSorted()[Math.max(Math.round((1 - holdout) * times.length) - 1, 0)];
    times.forEach((time, at) => (held[at] = Number(time > lastKept)));
  },

  /** Each user's last event, unless it is their only one. */
  last({ offsets, ranks }, _holdout, _random, held) {
    if (!ranks) {
      throw new InputError(
        "These ratings have no times, so none is the last. If each user's rows are oldest first, add --ordered.",
      );
    }
    for (let user = 0; user + 1 < offsets.length; user++) {
      const own = ranks.subarray(offsets[user], offsets[user + 1]);
      if (own.length > 1) held[offsets[user] + own.indexOf(own.length - 1)] = 1;
    }
  },

  visits(...given) {
    markers.time(...given);
    return { isReplayed: true };
  },

  /** All ratings of that share of the rated movies. */
  'new-movies'({ columns, movieIds }, holdout, random, held) {
    const newMovies = new Uint8Array(movieIds.length);
    const rated = Uint32Array.from(new Set(columns)).sort();
    for (const movie of drawSample(rated, Math.round(holdout * rated.length), random))
      newMovies[movie] = 1;
    columns.forEach((movie, at) => (held[at] = newMovies[movie]));
    return { newMovies };
  },
};

export function splitRatings(
  matrix: Parameters<Marker>[0],
  name: SplitName,
  holdout: number,
  random: Random,
): Split {
  const held = new Uint8Array(matrix.columns.length);
  const rules = markers[name](matrix, holdout, random, held);
  // Where the held-out ratings are not the latest, what came last says nothing of them.
  const kept = ORDERED_SPLITS.includes(name) ? matrix : { ...matrix, ranks: null };
  return { ...rules, train: markedEntries(kept, held, 0), test: markedEntries(kept, held, 1) };
}
