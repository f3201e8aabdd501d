import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { scheduleSettings, trainingPlanOf } from '../../library/training-plan.js';
import { addServiceFlags } from '../service-flags.js';
import { addSettingFlags } from '../setting-flags.js';
import { serve, type ServeFlags } from '../start-service.js';
import type { Terminal } from '../terminal.js';
import { addTrainingFlags, trainingOptionsOf } from '../training-flags.js';

interface RunFlags extends Omit<ServeFlags, 'model' | 'ratingsLog'> {
  readonly home: string;
  readonly model?: string;
  readonly out?: string;
  readonly ratingsLog?: string;
  readonly trainEvery: string;
}

export function addCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('run')
    .description('serve from nothing or from files, take events, and keep training')
    .option('--home <dir>', 'the folder of the store and the log', 'var')
    .option('--model <store>', 'a folder or s3://BUCKET/PREFIX (default: model, in that folder)')
    .addOption(new Option('--out <store>', 'the same as --model').conflicts('model'))
    .option(
      '--ratings-log <log>',
      'a SQLite file or a postgres:// URL (default: ratings.db, in that folder)',
    );
  addTrainingFlags(addServiceFlags(addSettingFlags(command, scheduleSettings)));
  command.action(({ home, out, trainEvery, ...flags }: RunFlags) => {
    const { model = out ?? join(home, 'model'), ratingsLog = join(home, 'ratings.db') } = flags;
    const training = trainingPlanOf(
      { ...trainingOptionsOf(command, model), trainEvery },
      model,
      ratingsLog,
    );
    return serve({ ...flags, model, ratingsLog, training }, terminal);
  });
}
