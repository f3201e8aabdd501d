import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import { isS3Place } from '../../common/s3-place.js';
import type { TrainOptions } from '../../library/train-options.js';
import { isClusterPlace } from '../../offline/engines/spark/options.js';
import { countsText } from '../counts-text.js';
import { type Terminal, terminalProgress } from '../terminal.js';
import { addTrainingFlags, trainingOptionsOf } from '../training-flags.js';

type TrainFlags = Pick<TrainOptions, 'out' | 'ratingsLog'> & { readonly ifEmpty?: boolean };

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
    .requiredOption('--out <store>', 'the model store, a folder or s3://BUCKET/PREFIX')
    .option('--ratings-log <log>', "a SQLite file or a postgres:// URL (default: the store's own)")
    .option('--no-ratings-log', 'cut the store loose from its log; its erasures still hold')
    .option('--if-empty', 'do nothing if the store has a model');
  addTrainingFlags(command).action(async ({ out, ratingsLog, ifEmpty }: TrainFlags) => {
    if (ifEmpty && (await hasModel(out))) return terminal.print(`${out} has a model already.`);
    // Each large array sets off a collection. Nobody waits for this process, and in one go they cost half.
    setFlagsFromString('--no-incremental-marking');
    const options = { ...trainingOptionsOf(command, out), out, ratingsLog };
    const { runTraining } = await import('../../library/run-training.js');
    const reading: string[] = [];
    const { version, counts, quality } = await runTraining(options, terminalProgress(terminal), {
      onReading: (lines) => reading.push(...lines),
    });
    terminal.print(`Published ${version} to ${out}: ${countsText(counts) || 'nothing yet'}`);
    terminal.print(
      Object.entries(quality)
        .map(([name, value]) => `${name} ${value.toFixed(3)}`)
        .join(', '),
    );
    for (const line of reading) terminal.print(line.replace(/\p{Cc}/gu, ' '));
  });
}
