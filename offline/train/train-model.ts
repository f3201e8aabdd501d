import { TagVectors } from '../../models/audience/tag-vectors.js';
import { collectGarbage } from '../../common/collect-garbage.js';
import type { LogPage } from '../../models/ratings/log-position.js';
import type { Manifest, ModelSummary } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { writeParts } from '../../models/store/parts.js';
import type { TrainedModel } from '../../models/trained-model.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { type Progress, silentProgress, timedProgress } from '../../common/progress.js';
import { buildAudience } from './audience/audience.js';
import { buildKeywordBuckets } from './content/keyword-buckets.js';
import { readLog } from './inputs/logged-ratings.js';
import { buildProfiles } from './audience/profiles.js';
import { ratingSetOf } from './rating-set.js';
import { type Inputs, readInputs } from './inputs/read-inputs.js';
import { parseSettings, type TrainSettings, type TrainSettingsInput } from './settings.js';
import { type Fitted, summaryOf } from './summary.js';
import { trainScorers } from './train-scorers.js';

export interface TrainOptions
  extends Omit<TrainSettingsInput, 'engine'>, Pick<DatasetOptions, 'skipBadRows' | 'columns'> {
  /** A folder, a zip, one ratings file, or the name of a MovieLens release. */
  readonly data: string;
  /** The model store. */
  readonly out: string;
  /** The ratings log, whose entries override the files. */
  readonly logPages?: AsyncIterable<LogPage>;
  readonly progress?: Progress;
}

/** Trains a model and publishes it as the store's current version. */
export async function trainModel(options: TrainOptions): Promise<Manifest> {
  const settings = parseSettings({ ...options, engine: 'duckdb' });
  const store = new ModelStore(options.out);
  await store.create();
  const { progress, timings } = timedProgress(options.progress ?? silentProgress);
  const { inputs, reports, ratingsLog } = await readAll(options, settings, progress);
  collectGarbage();

  return store.publish(async (folder) => {
    const fitted = await fitModel(inputs, folder, settings, progress);
    await progress.stage('writing the model', () =>
      writeParts(folder, { ...fitted.model, ...(reports && { reports }) }),
    );
    return summaryOf(fitted, options.data, settings, timings, ratingsLog);
  }, settings.keep);
}

async function readAll(
  options: TrainOptions,
  settings: TrainSettings,
  progress: Progress,
): Promise<Awaited<ReturnType<typeof readInputs>> & Pick<ModelSummary, 'ratingsLog'>> {
  const { skipBadRows, columns, logPages } = options;
  const reading = { skipBadRows, columns, threads: settings.threads };
  // The log comes first, so that one that cannot be reached wastes no time.
  const logged = logPages && (await progress.stage('reading the log', () => readLog(logPages)));
  const { inputs, reports } = await readInputs(options.data, reading, settings, progress, logged);
  return { inputs, reports, ratingsLog: logged?.end };
}

async function fitModel(
  inputs: Inputs,
  folder: string,
  settings: TrainSettings,
  progress: Progress,
): Promise<Fitted & { model: TrainedModel }> {
  const { catalogue } = inputs;
  const { threads } = settings;
  const set = await progress.stage('movie averages', () =>
    ratingSetOf(inputs.matrix, inputs.frame),
  );
  const keywordBuckets = await progress.stage('keyword buckets', () =>
    buildKeywordBuckets(catalogue),
  );
  const tagVectors = new TagVectors(inputs.tagVectors, set.ratings);
  const profiles = await progress.stage('user profiles', () =>
    buildProfiles(set.ratings, tagVectors, threads),
  );
  const { parts, recalls, other } = await buildAudience(
    { tagVectors, profiles, rated: set.ratings },
    folder,
    settings,
    progress,
    () => trainScorers(set, inputs.tagVectors, settings, progress),
  );
  const model = { ...other.scorers, ...parts, catalogue, keywordBuckets, profiles };
  return { model, tuning: other.tuning, recalls };
}
