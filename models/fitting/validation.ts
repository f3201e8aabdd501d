import { packRows, positionsOf, range } from '../arrays.js';
import { gather, mapColumns } from '../ratings/history-columns.js';
import {
  type RatingFrame,
  type RatingMatrix,
  Ratings,
  type TrainedRatings,
} from '../ratings/ratings.js';
import { rankableUsers } from './metrics.js';
import { splitRatings } from './splits.js';
import { drawSample, type Random } from '../../common/random.js';
import { withTotals } from '../ratings/rating-matrix.js';
import { MemoryEngine } from './memory-engine.js';

/** Tuning fits some twenty models, so on more ratings than this it takes a sample of the users. */
export const MOST_RATINGS = 1_200_000;
const MOST_RANKED_USERS = 3000;
const HOLDOUT = 0.2;
/** With fewer held-out ratings, a choice would follow the noise. */
const LEAST_HELD_OUT = 200;

/** A split of the training data, to choose settings on. */
export interface Validation {
  readonly engine: MemoryEngine;
  readonly known: Ratings;
  readonly heldOut: RatingMatrix;
  readonly rankedUsers: Uint32Array;
}

export function validationOf(
  ratings: TrainedRatings,
  random: Random,
  threads: number,
): Validation | undefined {
  const sample = ratings.values.length > MOST_RATINGS ? sampleUsers(ratings, random) : ratings;
  const { train, test } = splitRatings(sample, 'per-user', HOLDOUT, random);
  if (test.values.length < LEAST_HELD_OUT) return undefined;
  const known = withTotals(train, sample);
  return {
    engine: new MemoryEngine(known, threads),
    known: new Ratings(known),
    heldOut: test,
    rankedUsers: drawSample(rankableUsers(train, test), MOST_RANKED_USERS, random),
  };
}

function sampleUsers(ratings: TrainedRatings, random: Random): RatingMatrix & RatingFrame {
  const { offsets, userIds, movieIds, scale } = ratings;
  const count = Math.ceil((userIds.length * MOST_RATINGS) / ratings.values.length);
  const users = drawSample(range(userIds.length), count, random).sort();
  const rows = packRows(
    Array.from(users, (user) =>
      range(offsets[user + 1] - offsets[user]).map((at) => offsets[user] + at),
    ),
  );
  const sample = {
    columns: gather(ratings.columns, rows.columns),
    ...mapColumns(ratings, (column) => gather(column, rows.columns)),
  };
  // Most of a large catalogue is unrated in a sample, and would only slow each trial.
  const movies = Uint32Array.from(new Set(sample.columns)).sort();
  const placeOf = positionsOf(movies, movieIds.length);
  return {
    ...sample,
    offsets: rows.offsets,
    columns: sample.columns.map((movie) => placeOf[movie]),
    userIds: Array.from(users, (user) => userIds[user]),
    movieIds: Array.from(movies, (movie) => movieIds[movie]),
    scale,
  };
}
