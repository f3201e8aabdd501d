import type { z } from 'zod';
import { InputError } from '../../common/input-error.js';
import { parseOptions } from '../../common/parse-options.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { type AlgorithmName, ALGORITHMS } from '../../models/algorithms/index.js';
import { TagVectors, tagVectorsPart } from '../../models/audience/tag-vectors.js';
import { Catalogue } from '../../models/catalogue/catalogue.js';
import { buildCatalogue, cataloguePart } from '../../models/catalogue/trained-catalogue.js';
import { contentSpaceOf } from '../../models/content/live-content.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import { errorMetrics, usersWithRatings, rankableUsers } from '../../models/fitting/metrics.js';
import { IdIndex } from '../../models/ids.js';
import { Recommender } from '../../models/recommender.js';
import { starsOnly } from '../../models/ratings/rating-matrix.js';
import { ratingsPart, seenCountsOf } from '../../models/ratings/ratings.js';
import { type ReadingOptions, readingOptionsOf } from '../datasets/dataset-options.js';
import { buildMeanings } from '../train/content/build-meanings.js';
import { buildTerms } from '../train/content/movie-parts.js';
import { buildTagVectors } from '../train/content/tag-vectors.js';
import {
  fitAlgorithms,
  fitContextOf,
  type FittedAlgorithms,
} from '../../models/algorithms/fit-algorithms.js';
import { TextModelSource } from '../train/content/text-model-source.js';
import { fitSettings, type TrainSettings } from '../train/settings.js';
import { type Judged, judgeLists } from './judge-lists.js';
import { withoutNewMovies } from './new-movies.js';
import { readSplit, type SplitData, type SplitSource } from './read-split.js';

export interface EvaluateOptions extends z.input<typeof fitSettings>, ReadingOptions {
  readonly source: SplitSource;
  /** The length of the lists. */
  readonly k?: number;
  readonly progress?: Progress;
}

export interface AlgorithmResult extends Omit<Judged, 'users' | 'lists'> {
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
  /** As many as the users, but on visits. */
  readonly lists: number;
  /** Those with ratings on one side only. Their held-out ratings still count in RMSE and MAE. */
  readonly skippedUsers: { readonly noTrainRatings: number; readonly noTestRatings: number };
  readonly chosen: FittedAlgorithms['settings'];
  readonly fitSeconds: number;
  readonly algorithms: readonly AlgorithmResult[];
}

/** Trains, tuning included, on one side of a split, and measures on the other. */
export async function evaluate(options: EvaluateOptions): Promise<Evaluation> {
  const settings = parseOptions(fitSettings, options);
  const { k = 10, source, progress = silentProgress } = options;
  const split = await readSplit(source, settings, readingOptionsOf(options), progress);
  return evaluateSplit(split, settings, k, progress);
}

/** All that is trained. It is given nothing of the held-out side. */
export async function fitOnSplit(
  { catalogue: whole, train, newMovies }: Pick<SplitData, 'catalogue' | 'train' | 'newMovies'>,
  settings: TrainSettings,
  progress: Progress,
): Promise<FittedAlgorithms> {
  const content = newMovies ? withoutNewMovies(whole, newMovies) : whole;
  const [catalogue, vectors] = [
    buildCatalogue(content),
    buildTagVectors(content, seenCountsOf(train)),
  ];
  const refused = ALGORITHMS.find(
    ({ name, scansTags }) =>
      scansTags && vectors.source === 'none' && settings.algorithms?.includes(name),
  );
  if (refused) {
    throw new InputError(
      `The ${refused.name} algorithm needs a genome, tags or genres, and this data has none.`,
    );
  }
  const listed = new Catalogue(catalogue, new IdIndex(train.movieIds));
  const textModel = new TextModelSource(settings.textModel, progress);
  const described = await buildMeanings(listed, textModel, settings.threads, progress);
  described.addAll(await buildTerms(listed, progress));
  const data = {
    content: contentSpaceOf(described.saved(), listed),
    engine: new MemoryEngine(train, settings.threads),
    catalogue,
    tagVectors: new TagVectors(vectors, train),
  };
  const fitted = await fitAlgorithms(fitContextOf(data, settings, progress), settings);
  fitted.parts.add(ratingsPart, train).add(cataloguePart, catalogue).add(tagVectorsPart, vectors);
  fitted.parts.addAll(described);
  return fitted;
}

export async function evaluateSplit(
  split: SplitData,
  settings: TrainSettings,
  k: number,
  progress: Progress,
): Promise<Evaluation> {
  const { train, test } = split;
  if (train.values.length === 0 || test.values.length === 0) {
    throw new InputError(
      `The split leaves ${train.values.length} ratings to train on and ${test.values.length} to test on.`,
    );
  }
  const started = performance.now();
  const { parts, settings: chosen } = await fitOnSplit(split, settings, progress);
  const fitSeconds = Math.round(performance.now() - started) / 1000;
  const load = (): Recommender => new Recommender(parts.saved(), settings.threads);
  const loaded = load();
  const hasTags = loaded.tagVectors.trained.source !== 'none';
  const usable = loaded.scorers.loaded.flatMap(({ algorithm: { name, scansTags } }) =>
    hasTags || !scansTags ? name : [],
  );

  const algorithms: AlgorithmResult[] = [];
  let counts = { users: 0, lists: 0 };
  for (const algorithm of settings.algorithms ?? usable) {
    await progress.stage(`scoring ${algorithm}`, async (advance) => {
      // Each has a model of its own, since replaying visits changes it.
      const model = load();
      const { scorers, ratings } = model;
      const errors = scorers.get(algorithm).algorithm.predictsRatings
        ? errorMetrics(
            { predictorFor: (history) => scorers.predictorFor(algorithm, history) },
            ratings,
            starsOnly(test),
          )
        : { rmse: null, mae: null };
      const { users, lists, ...metrics } = await judgeLists(
        model,
        algorithm,
        split,
        k,
        advance,
      ).finally(() => model.close());
      counts = { users, lists };
      algorithms.push({ algorithm, ...errors, ...metrics });
    });
  }
  const onBothSides = rankableUsers(train, test).length;
  return {
    k,
    trainRatings: train.values.length,
    testRatings: test.values.length,
    ...counts,
    skippedUsers: {
      noTrainRatings: usersWithRatings(test).length - onBothSides,
      noTestRatings: usersWithRatings(train).length - onBothSides,
    },
    chosen,
    fitSeconds,
    algorithms,
  };
}
