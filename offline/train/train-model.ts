import { basename, join } from 'node:path';
import { instructionSet, packedRows } from '../../kernels/index.js';
import { sweepUsers, USERS_PER_MOVIE } from '../../models/audience/sweep-users.js';
import { TagVectors } from '../../models/audience/tag-vectors.js';
import { collectGarbage } from '../../models/collect-garbage.js';
import type { LogPage } from '../../models/ratings/log-position.js';
import type { Manifest, ModelSummary } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { writeParts } from '../../models/store/parts.js';
import { GRAPH_FILES, type TrainedModel } from '../../models/trained-model.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { type Progress, silentProgress, timedProgress } from '../progress.js';
import { IMPLICIT_ITERATIONS } from './implicit-factors.js';
import { buildKeywordBuckets } from './keyword-buckets.js';
import { readLog } from './logged-ratings.js';
import { type PendingIndex, startNeighbourIndex } from './neighbour-index.js';
import { buildProfiles } from './profiles.js';
import { RATING_ITERATIONS } from './rating-factors.js';
import { ratingSetOf } from './rating-set.js';
import { type Inputs, readInputs } from './read-inputs.js';
import { parseSettings, type TrainSettings, type TrainSettingsInput } from './settings.js';
import { trainScorers } from './train-scorers.js';

export interface TrainOptions
  extends TrainSettingsInput, Pick<DatasetOptions, 'skipBadRows' | 'columns'> {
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
  const settings = parseSettings(options);
  const store = new ModelStore(options.out);
  await store.create();
  const { progress, timings } = timedProgress(options.progress ?? silentProgress);
  const { inputs, reports, ratingsLog } = await readAll(options, settings, progress);
  collectGarbage();

  return store.publish(async (folder) => {
    const { model, chosen, quality } = await fitModel(inputs, folder, settings, progress);
    await progress.stage('writing the model', () =>
      writeParts(folder, { ...model, ...(reports && { reports }) }),
    );
    const { seed, rank, iterations, tune, solver } = settings;
    return {
      data: basename(options.data),
      tagVectors: model.tagVectors.source,
      scale: model.ratings.scale,
      settings: {
        seed,
        rank,
        iterations: iterations ?? RATING_ITERATIONS,
        rankerIterations: iterations ?? IMPLICIT_ITERATIONS,
        tune,
        solver,
        instructionSet: instructionSet(),
        ...chosen,
      },
      counts: countsOf(model),
      timings,
      quality,
      ...(ratingsLog && { ratingsLog }),
    };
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

interface Fitted {
  readonly model: TrainedModel;
  readonly chosen: ModelSummary['settings'];
  readonly quality: ModelSummary['quality'];
}

async function fitModel(
  inputs: Inputs,
  folder: string,
  settings: TrainSettings,
  progress: Progress,
): Promise<Fitted> {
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
  const { vectors } = inputs.tagVectors;
  const userProfiles = { vectors, likes: packedRows(profiles), norms: profiles.norms };

  // A graph is built by one thread, so both start now and grow beside the other stages.
  const pending: PendingIndex[] = [];
  try {
    await progress.stage('PCA', async (advance) => {
      const { width } = tagVectors;
      pending.push(
        await startNeighbourIndex(
          userProfiles,
          width,
          join(folder, GRAPH_FILES.userIndex),
          settings,
        ),
      );
      advance(0.6);
      pending.push(
        await startNeighbourIndex(
          tagVectors.movieProfiles(),
          width,
          join(folder, GRAPH_FILES.movieIndex),
          settings,
        ),
      );
    });
    const { scorers, tuning } = await trainScorers(set, inputs.tagVectors, settings, progress);
    const audience = await progress.stage('top users, nearest movies', (advance) =>
      sweepUsers(tagVectors, userProfiles, packedRows(set.ratings), {
        usersPerTarget: USERS_PER_MOVIE,
        threads,
        advance,
      }),
    );
    const users = await progress.stage('index of users', (advance) => pending[0].finish(advance));
    const movies = await progress.stage('index of movies', (advance) => pending[1].finish(advance));
    return {
      model: {
        ...scorers,
        catalogue,
        keywordBuckets,
        profiles,
        audience,
        userIndex: users.index,
        movieIndex: movies.index,
      },
      chosen: { ...tuning.chosen },
      quality: {
        ...tuning.quality,
        userIndexRecall: users.recall,
        movieIndexRecall: movies.recall,
      },
    };
  } finally {
    await Promise.all(pending.map((index) => index.cancel()));
  }
}

function countsOf({ ratings, tagVectors, profiles }: TrainedModel): ModelSummary['counts'] {
  return {
    users: ratings.userIds.length,
    movies: ratings.movieIds.length,
    ratings: ratings.values.length,
    tags: tagVectors.tags.length,
    tagVectors: tagVectors.movies.length,
    profiles: profiles.norms.reduce((count, norm) => count + Number(norm > 0), 0),
    likes: profiles.columns.length,
  };
}
