import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import { isS3Place } from '../../common/s3-place.js';
import type { TrainOptions } from '../../library/train-options.js';
import { isClusterPlace } from '../../offline/engines/spark/options.js';
import { trainSettings } from '../../offline/train/settings.js';
import { countsText } from '../counts-text.js';
import { addDataFlags } from '../data-flags.js';
import { addEngineFlags, clusterOf, type EngineFlags } from '../engine-flags.js';
import { addSettingFlags } from '../setting-flags.js';
import { type Terminal, terminalProgress } from '../terminal.js';

type TrainFlags = TrainOptions & EngineFlags & { readonly ifEmpty?: boolean };

async function hasModel(store: string): Promise<boolean> {
  if (isClusterPlace(store) && !isS3Place(store))
    throw new InputError('--if-empty takes a store in a folder or on s3://.');
  const { ModelStore } = await import('../../models/store/model-store.js');
  return new ModelStore(store).hasModel();
}

export function addCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('train')
    .description('train a model, and publish it to a store')
    .requiredOption(
      '--data <path>',
      'a folder, a zip, one ratings file, or a MovieLens release name',
    )
    .requiredOption('--out <store>', 'the model store, a folder or s3://BUCKET/PREFIX')
    .option('--ratings-log <log>', "a SQLite file or a postgres:// URL (default: the store's own)")
    .option('--no-ratings-log', 'cut the store loose from its log; its erasures still hold')
    .option('--if-empty', 'do nothing if the store has a model');
  addSettingFlags(addDataFlags(command), trainSettings);
  command.option('--guard', 'hold such a model back, which is the default');
  addEngineFlags(command).action(async ({ ifEmpty, ...flags }: TrainFlags) => {
    if (ifEmpty && (await hasModel(flags.out)))
      return terminal.print(`${flags.out} has a model already.`);
    const spark = clusterOf({ ...flags, out: isS3Place(flags.out) ? undefined : flags.out });
    const { runTraining } = await import('../../library/run-training.js');
    // With --warm, a setting that was not given is the earlier model's, and not the default.
    const defaults = Object.fromEntries(
      Object.keys(trainSettings.shape)
        .filter((name) => command.getOptionValueSource(name) === 'default')
        .map((name) => [name, undefined]),
    );
    const reading: string[] = [];
    const { version, counts, quality } = await runTraining(
      { ...flags, ...defaults, spark },
      terminalProgress(terminal),
      (lines) => reading.push(...lines),
    );
    terminal.print(`Published ${version} to ${flags.out}: ${countsText(counts)}`);
    terminal.print(
      Object.entries(quality)
        .map(([name, value]) => `${name} ${value.toFixed(3)}`)
        .join(', '),
    );
    for (const line of reading) terminal.print(line.replace(/\p{Cc}/gu, ' '));
  });
}
