import type { z } from 'zod';
import { InputError } from '../../common/input-error.js';
import { parseOptions } from '../../common/parse-options.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { type AlgorithmName, ALGORITHMS } from '../../models/algorithms/index.js';
import { Scorers } from '../../models/algorithms/scorers.js';
import { TagVectors } from '../../models/audience/tag-vectors.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import {
  errorMetrics,
  type ListMetrics,
  listMetrics,
  rankableUsers,
  usersWithRatings,
} from '../../models/fitting/metrics.js';
import { Ratings } from '../../models/ratings/ratings.js';
import { SavedParts } from '../../models/store/part.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { buildTagVectors } from '../train/content/tag-vectors.js';
import { fitAlgorithms, fitContextOf, type FittedAlgorithms } from '../train/fit-algorithms.js';
import { fitSettings } from '../train/settings.js';
import { readSplit, type SplitSource } from './read-split.js';

export interface EvaluateOptions
  extends z.input<typeof fitSettings>, Pick<DatasetOptions, 'skipBadRows' | 'columns'> {
  readonly source: SplitSource;
  /** The length of the lists. */
  readonly k?: number;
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
  readonly chosen: FittedAlgorithms['settings'];
  readonly algorithms: readonly AlgorithmResult[];
}

/** Trains, tuning included, on one side of a split, and measures on the other. */
export async function evaluate(options: EvaluateOptions): Promise<Evaluation> {
  const settings = parseOptions(fitSettings, options);
  const { k = 10, source, skipBadRows, columns, progress = silentProgress } = options;
  const { catalogue, train, test } = await readSplit(
    source,
    settings,
    { skipBadRows, columns },
    progress,
  );
  if (train.values.length === 0 || test.values.length === 0) {
    throw new InputError(
      `The split leaves ${train.values.length} ratings to train on and ${test.values.length} to test on.`,
    );
  }
  const tagVectors = new TagVectors(buildTagVectors(catalogue, train.movieCounts), train);
  const unusable = ALGORITHMS.filter(
    ({ scansTags }) => scansTags && tagVectors.trained.source === 'none',
  );
  const refused = unusable.find(({ name }) => settings.algorithms?.includes(name));
  if (refused) {
    throw new InputError(
      `The ${refused.name} algorithm needs a genome, tags or genres, and this data has none.`,
    );
  }
  const { threads } = settings;
  const context = fitContextOf(new MemoryEngine(train, threads), settings, progress);
  const { parts, settings: chosen } = await fitAlgorithms(context, settings);
  const ratings = new Ratings(train);
  const scorers = new Scorers(new SavedParts(parts.contents, parts.versions), {
    ratings,
    tagVectors,
    threads,
  });
  const users = rankableUsers(train, test);

  const results: AlgorithmResult[] = [];
  const usable = ALGORITHMS.filter((one) => !unusable.includes(one)).map(({ name }) => name);
  for (const algorithm of settings.algorithms ?? usable) {
    await progress.stage(`scoring ${algorithm}`, async (advance) => {
      let done = 0;
      const lists = await listMetrics(
        async (history) => {
          advance(done++ / users.length);
          return (await scorers.recommend(algorithm, history, { count: k })).movies;
        },
        k,
        ratings,
        test,
        users,
      );
      const errors = scorers.get(algorithm).algorithm.predictsRatings
        ? errorMetrics(
            { predictorFor: (history) => scorers.predictorFor(algorithm, history) },
            ratings,
            test,
          )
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
    chosen,
    algorithms: results,
  };
}
