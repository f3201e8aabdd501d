#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../common/input-error.js';
import { packageInfo } from '../common/package-path.js';
import { addConvertCommand } from './commands/convert.js';
import { addEvaluateCommand } from './commands/evaluate.js';
import { addGenerateCommand } from './commands/generate.js';
import { addModelsCommand } from './commands/models.js';
import { addReportCommand } from './commands/report.js';
import { addServeCommand } from './commands/serve.js';
import { addTrainCommand } from './commands/train.js';
import { bindEnvironment } from './flags.js';

const { version, description } = packageInfo();

const program = new Command('usher').description(description).exitOverride();
// A mistyped flag is quoted with its value, which may be a database's URL.
program.configureOutput({
  outputError: (text, write) => write(text.replace(/(postgres(?:ql)?:\/\/)[^\s']*/g, '$1…')),
});
// Each command imports its implementation when it runs, so that serving never loads DuckDB.
addTrainCommand(program);
addServeCommand(program);
addEvaluateCommand(program);
addReportCommand(program);
addConvertCommand(program);
addGenerateCommand(program);
addModelsCommand(program);
bindEnvironment(program, 'USHER');
program.version(version);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  process.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`);
  if (process.env.USHER_DEBUG) console.error(error);
  process.exit(error instanceof InputError ? 2 : 1);
}
