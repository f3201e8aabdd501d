import type { Command } from 'commander';
import { isS3Place } from '../../common/s3-place.js';
import type { TrainOptions } from '../../library/train-options.js';
import { trainSettings } from '../../offline/train/settings.js';
import { countsText } from '../counts-text.js';
import { addDataFlags, logOption } from '../data-flags.js';
import { addEngineFlags, clusterOf, type EngineFlags } from '../engine-flags.js';
import { addSettingFlags } from '../setting-flags.js';
import { type Terminal, terminalProgress } from '../terminal.js';

export function addCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('train')
    .description('train a model, and publish it to a store')
    .requiredOption(
      '--data <path>',
      'a folder, a zip, one ratings file, or a MovieLens release name',
    )
    .requiredOption('--out <store>', 'the model store, a folder or s3://BUCKET/PREFIX')
    .addOption(logOption());
  addSettingFlags(addDataFlags(command), trainSettings);
  addEngineFlags(command).action(async (flags: TrainOptions & EngineFlags) => {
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
