import { availableParallelism } from 'node:os';
import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import { type RatingMatrix, Ratings } from '../../../models/ratings/ratings.js';
import { rankableUsers } from '../../../models/fitting/metrics.js';
import { type SplitName, splitRatings } from '../../../models/fitting/splits.js';
import { silentProgress } from '../../../common/progress.js';
import { drawSample, seededRandom } from '../../../common/random.js';
import { buildRatingMatrix } from '../../../models/ratings/rating-matrix.js';
import {
  type RatingFrame,
  type RatingSet,
  ratingSetOf,
} from '../../../offline/train/rating-set.js';
import { readData, shapeInputs } from '../../../offline/train/inputs/read-inputs.js';
import { parseSettings } from '../../../offline/train/settings.js';
import { withIds } from '../../../offline/train/inputs/with-ids.js';

/** Usher's defaults, on the two threads that the targets speak of. The peers get the same. */
export const SETTINGS = parseSettings({ threads: Math.min(availableParallelism(), 2) });

const VALIDATION_HOLDOUT = 0.2;
const MOST_VALIDATION_USERS = 10_000;

/** One split, on which Usher and a peer are both trained and judged. */
export interface Contest {
  readonly set: RatingSet;
  readonly known: Ratings;
  readonly test: RatingMatrix;
  /** Those whose lists are judged. */
  readonly users: Uint32Array;
  readonly tagVectors: TrainedTagVectors;
}

function contestOf(
  { train, test }: { train: RatingMatrix; test: RatingMatrix },
  frame: RatingFrame,
  tagVectors: TrainedTagVectors,
): Contest {
  const set = ratingSetOf(train, frame);
  const users = rankableUsers(train, test);
  return { set, known: new Ratings(set.ratings), test, users, tagVectors };
}

/** The split that `usher evaluate --data` makes. */
export async function splitData(path: string, name: SplitName, holdout: number): Promise<Contest> {
  const data = await readData(path, { threads: SETTINGS.threads }, silentProgress);
  const { frame, matrix, tagVectors } = await shapeInputs(data, SETTINGS, silentProgress);
  const split = splitRatings(matrix, name, holdout, seededRandom(SETTINGS.seed));
  return contestOf(split, frame, tagVectors);
}

/** The split that `usher evaluate --train --test` reads. */
export async function givenSplit(trainPath: string, testPath: string): Promise<Contest> {
  const trainData = await readData(trainPath, { threads: SETTINGS.threads }, silentProgress);
  const testData = await readData(testPath, { threads: SETTINGS.threads }, silentProgress);
  const data = withIds(trainData, testData);
  const { frame, matrix, tagVectors } = await shapeInputs(data, SETTINGS, silentProgress);
  const test = buildRatingMatrix(withIds(testData, trainData).ratings, frame.userIds.length);
  return contestOf({ train: matrix, test }, frame, tagVectors);
}

/** A split of the training side alone, to tune a peer on. */
export function validationWithin({ set: { ratings }, tagVectors }: Contest): Contest {
  const random = seededRandom(SETTINGS.seed + 1);
  const split = splitRatings(ratings, 'per-user', VALIDATION_HOLDOUT, random);
  const validation = contestOf(split, ratings, tagVectors);
  return { ...validation, users: drawSample(validation.users, MOST_VALIDATION_USERS, random) };
}

/** What a peer is handed. It learns which ratings to predict, but never their values. */
export function arraysOf(contest: Contest): Record<string, Uint32Array | Float32Array> {
  const { ratings } = contest.set;
  return {
    shape: Uint32Array.of(ratings.userIds.length, ratings.movieIds.length),
    users: contest.users,
    'train.offsets': ratings.offsets,
    'train.columns': ratings.columns,
    'train.values': ratings.values,
    'test.offsets': contest.test.offsets,
    'test.columns': contest.test.columns,
    'test.values': new Float32Array(contest.test.columns.length).fill(NaN),
  };
}
