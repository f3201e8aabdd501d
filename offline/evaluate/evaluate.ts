import {
  ALGORITHM_NAMES,
  type AlgorithmName,
  PREDICTOR_NAMES,
} from '../../models/algorithms/names.js';
import { Algorithms } from '../../models/algorithms/algorithms.js';
import { InputError } from '../../common/input-error.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { buildRatingMatrix } from '../../models/ratings/rating-matrix.js';
import { ratingSetOf } from '../train/rating-set.js';
import { type Inputs, readData, shapeInputs } from '../train/inputs/read-inputs.js';
import { parseSettings, type TrainSettings, type TrainSettingsInput } from '../train/settings.js';
import { trainScorers } from '../train/train-scorers.js';
import type { Hyperparameters } from '../train/tune.js';
import { withIds } from '../train/inputs/with-ids.js';
import {
  errorMetrics,
  type ListMetrics,
  listMetrics,
  rankableUsers,
  usersWithRatings,
} from '../../models/fitting/metrics.js';
import { type Split, type SplitName, splitRatings } from '../../models/fitting/splits.js';

export type SplitSource =
  | { readonly data: string; readonly split: SplitName; readonly holdout: number }
  | { readonly train: string; readonly test: string };

export interface EvaluateOptions
  extends TrainSettingsInput, Pick<DatasetOptions, 'skipBadRows' | 'columns'> {
  readonly source: SplitSource;
  /** The length of the lists. */
  readonly k?: number;
  readonly algorithms?: readonly AlgorithmName[];
  readonly progress?: Progress;
}

export interface AlgorithmResult extends ListMetrics {
  readonly algorithm: AlgorithmName;
  /** Null for an algorithm that predicts no ratings. */
  readonly rmse: number | null;
  readonly mae: number | null;
}

export interface Evaluation {
  readonly k: number;
  readonly trainRatings: number;
  readonly testRatings: number;
  /** Those whose lists are judged. */
  readonly users: number;
  /** Those whose lists cannot be judged. Their held-out ratings still count in RMSE and MAE. */
  readonly skippedUsers: { readonly noTrainRatings: number; readonly noTestRatings: number };
  readonly chosen: Hyperparameters;
  readonly algorithms: readonly AlgorithmResult[];
}

/** Trains, tuning included, on one side of a split, and measures on the other. */
export async function evaluate(options: EvaluateOptions): Promise<Evaluation> {
  const settings = parseSettings(options);
  const { k = 10, progress = silentProgress } = options;
  const { frame, tagVectors, train, test } = await readSplit(options, settings, progress);
  if (train.values.length === 0 || test.values.length === 0) {
    throw new InputError(
      `The split leaves ${train.values.length} ratings to train on and ${test.values.length} to test on.`,
    );
  }
  const hasTags = tagVectors.source !== 'none';
  if (!hasTags && options.algorithms?.includes('content')) {
    throw new InputError(
      'The content algorithm needs a genome, tags or genres, and this data has none.',
    );
  }
  const { scorers, tuning } = await trainScorers(
    ratingSetOf(train, frame),
    tagVectors,
    settings,
    progress,
  );
  const algorithms = new Algorithms(scorers, settings.threads);
  const users = rankableUsers(train, test);

  const results: AlgorithmResult[] = [];
  const usable = ALGORITHM_NAMES.filter((name) => name !== 'content' || hasTags);
  for (const algorithm of options.algorithms ?? usable) {
    await progress.stage(`scoring ${algorithm}`, async (advance) => {
      let done = 0;
      const lists = await listMetrics(
        async (history) => {
          advance(done++ / users.length);
          return (await algorithms.recommend(algorithm, history, { count: k })).movies;
        },
        k,
        algorithms.ratings,
        test,
        users,
      );
      const predictor = PREDICTOR_NAMES.find((name) => name === algorithm);
      const errors = predictor
        ? errorMetrics(algorithms.byName[predictor], algorithms.ratings, test)
        : { rmse: null, mae: null };
      results.push({ algorithm, ...errors, ...lists });
    });
  }
  return {
    k,
    trainRatings: train.values.length,
    testRatings: test.values.length,
    users: users.length,
    skippedUsers: {
      noTrainRatings: usersWithRatings(test).length - users.length,
      noTestRatings: usersWithRatings(train).length - users.length,
    },
    chosen: tuning.chosen,
    algorithms: results,
  };
}

async function readSplit(
  { source, skipBadRows, columns }: EvaluateOptions,
  settings: TrainSettings,
  progress: Progress,
): Promise<Pick<Inputs, 'frame' | 'tagVectors'> & Split> {
  const reading = { skipBadRows, columns, threads: settings.threads };
  if ('data' in source) {
    const { frame, tagVectors, matrix } = await shapeInputs(
      await readData(source.data, reading, progress),
      settings,
      progress,
    );
    return {
      frame,
      tagVectors,
      ...splitRatings(matrix, source.split, source.holdout, seededRandom(settings.seed)),
    };
  }
  const trainData = await readData(source.train, reading, progress);
  const testData = await readData(source.test, reading, progress);
  const { frame, tagVectors, matrix } = await shapeInputs(
    withIds(trainData, testData),
    settings,
    progress,
  );
  const test = buildRatingMatrix(withIds(testData, trainData).ratings, frame.userIds.length);
  return { frame, tagVectors, train: matrix, test };
}
