import type { Command } from 'commander';
import { isS3Place } from '../common/s3-place.js';
import type { TrainOptions } from '../library/train-options.js';
import { readingOptionsOf } from '../offline/datasets/dataset-options.js';
import { trainSettings } from '../offline/train/settings.js';
import { addDataFlags } from './data-flags.js';
import { addEngineFlags, clusterOf, type EngineFlags } from './engine-flags.js';
import { addSettingFlags } from './setting-flags.js';

type Shared = Omit<TrainOptions, 'out' | 'ratingsLog' | 'onWarning'>;

/** Adds the flags that `train` and `run` share. */
export function addTrainingFlags(command: Command): Command {
  command.option(
    '--data <path>',
    'a folder, a zip, one file of ratings or of movies, or a MovieLens release name',
  );
  addSettingFlags(addDataFlags(command), trainSettings);
  return addEngineFlags(command.option('--guard', 'hold such a model back, which is the default'));
}

/** A setting that was not given is left out, because a warm training takes it from the earlier model. */
export function trainingOptionsOf(command: Command, out: string): Shared {
  const flags = command.opts<Shared & EngineFlags>();
  const given = Object.entries(flags).filter(
    ([name]) => name in trainSettings.shape && command.getOptionValueSource(name) !== 'default',
  );
  const spark = clusterOf({ ...flags, out: isS3Place(out) ? undefined : out });
  return { ...Object.fromEntries(given), ...readingOptionsOf(flags), data: flags.data, spark };
}
