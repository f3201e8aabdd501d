import { basename } from 'node:path';
import { epochNow } from '../../common/epoch-now.js';
import { InputError } from '../../common/input-error.js';
import { parseOptions } from '../../common/parse-options.js';
import { silentProgress, timedProgress } from '../../common/progress.js';
import { removeOrphanedScratch } from '../../common/scratch-folder.js';
import { instructionSet } from '../../kernels/index.js';
import { erasuresBeyond } from '../../models/events/erasure.js';
import { sizesOf, starCountOf } from '../../models/ratings/ratings.js';
import { reportsPart } from '../../models/reports/stored-report.js';
import type { Flags, Manifest, ModelSummary } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { textModelPart } from '../../models/text/text-model.js';
import { TextModelSource } from './content/text-model-source.js';
import { EarlierModel, LOG_ALONE } from './earlier-model.js';
import { fitModel } from './fit-model.js';
import { Guard } from './guard/guard.js';
import { flagsOf } from './inherited-flags.js';
import { filesStamp } from './input/files-stamp.js';
import { inputFromFiles } from './input/from-files.js';
import { inputFromStore } from './input/from-store.js';
import { type ModelSettings, type TrainOptions, trainSettings } from './settings.js';
import type { TrainingEngine } from './training-engine.js';

interface Training {
  readonly engine: TrainingEngine;
  readonly store: ModelStore;
  readonly flags: Flags;
  readonly earlier: EarlierModel | undefined;
}

/** Trains a model and publishes it as the store's current version. */
export async function trainModel(engine: TrainingEngine, options: TrainOptions): Promise<Manifest> {
  const given = parseOptions(trainSettings, options);
  const { progress = silentProgress } = options;
  const store = new ModelStore(await engine.blobsAt(options.out));
  const earlier = given.warm ? await EarlierModel.of(store, progress) : undefined;
  const flags =
    earlier?.withInherited(flagsOf(options), options.data !== undefined) ?? flagsOf(options);
  if ((options.data ?? flags.data) === undefined && !options.log?.pages && !options.movies)
    throw new InputError('There is nothing to train on. Give --data, --ratings-log or both.');
  const settings = parseOptions(trainSettings, { ...options, ...flags });
  const data = options.data ?? (flags.data as string | undefined);
  await removeOrphanedScratch();
  return store.publish(
    (folder) =>
      writeModel({ ...options, ...flags, data }, settings, folder, {
        engine,
        store,
        flags,
        earlier,
      }),
    settings.keep,
    (message) => progress.warn(message),
  );
}

async function writeModel(
  options: TrainOptions,
  settings: ModelSettings,
  folder: string,
  { engine, store, flags, earlier }: Training,
): Promise<ModelSummary> {
  const { data, log, progress: shown = silentProgress } = options;
  const { progress, timings } = timedProgress(shown);
  const textModel = new TextModelSource(settings.textModel, progress, store);
  // Taken before the files are read, so that a change meanwhile shows at the next training.
  const stamp = engine.isInMemory ? filesStamp(flags) : undefined;
  const whole = stamp === undefined ? undefined : await earlier?.loadIfUnchanged(stamp);
  const guard = settings.guard ? await Guard.of(store, shown, whole) : undefined;
  const stored =
    whole &&
    (await progress.stage('the model and the log', () =>
      inputFromStore(whole, log, settings.threads, progress),
    ));
  const input =
    stored && earlier?.allowsIncremental(stored)
      ? stored
      : await inputFromFiles(options, settings, { engine, store, folder, textModel, progress });
  try {
    const warm = earlier?.startFor(input);
    if (input.isFromStore && reportsPart.name in input.records.contents)
      warm?.carryOver(reportsPart.name);
    const fitted = await fitModel(input, settings, { folder, textModel, warm, guard });
    const [{ parts }, { ratings }, { erasures }] = [fitted, input.passes, input];
    await options.beforePublishing?.(erasures, input.fingerprint);
    const events = ratings.columns.length;
    const lastFull = warm?.isIncremental
      ? earlier?.lastFull
      : stamp && events >= settings.incrementalFrom && { stamp, time: epochNow(), events };
    return {
      data: data === undefined ? LOG_ALONE : basename(data),
      reading: input.reading,
      tagVectors: input.vectors.source,
      scale: ratings.scale,
      parts: parts.versions,
      settings: {
        seed: settings.seed,
        tune: settings.tune,
        ordered: ratings.ranks !== null,
        engine: engine.name,
        instructionSet: instructionSet(),
        ...(warm && earlier && { warmFrom: earlier.version, ...warm.measuredIn }),
        ...(warm?.isIncremental && { incremental: true }),
        ...(textModelPart.name in parts.contents && { textModel: settings.textModel }),
        ...fitted.settings,
      },
      flags,
      counts: {
        ...sizesOf(ratings),
        ratings: starCountOf(ratings),
        ...(ratings.kinds && { watchesAndThumbs: events - starCountOf(ratings) }),
        ...fitted.counts,
        ...(erasures.length > 0 && { erasures: erasuresBeyond(erasures, []).length }),
      },
      timings,
      quality: fitted.quality,
      ...(input.endOfLog && { ratingsLog: input.endOfLog }),
      ...(lastFull && { lastFull }),
    };
  } finally {
    await input.close();
  }
}
