#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { checkNode } from '../common/check-node.js';
import { HeldBackError } from '../common/held-back-error.js';
import { InputError } from '../common/input-error.js';
import { packageInfo } from '../common/package-path.js';
import { bindEnvironment, expandHome } from './flags.js';

// Only the command that runs is loaded, and it loads its work last. So serving never loads DuckDB.
const COMMANDS: Record<string, () => Promise<{ addCommand: (program: Command) => void }>> = {
  inspect: () => import('./commands/inspect.js'),
  train: () => import('./commands/train.js'),
  serve: () => import('./commands/serve.js'),
  recommend: () => import('./commands/recommend.js'),
  evaluate: () => import('./commands/evaluate.js'),
  report: () => import('./commands/report.js'),
  convert: () => import('./commands/convert.js'),
  generate: () => import('./commands/generate.js'),
  models: () => import('./commands/models.js'),
  log: () => import('./commands/log.js'),
};

const { version, description } = packageInfo();

const program = new Command('usher').description(description).exitOverride();
// A mistyped flag is quoted with its value, which may be a database's URL.
program.configureOutput({
  outputError: (text, write) => write(text.replace(/(postgres(?:ql)?:\/\/)[^\s']*/g, '$1…')),
});

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

try {
  checkNode((message) => process.emitWarning(message, 'UsherWarning'));
  const named = Object.keys(COMMANDS).filter((name) => name === process.argv[2]);
  for (const name of named.length > 0 ? named : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).addCommand(program);
  }
  bindEnvironment(program, 'USHER');
  program.version(version).hook('preAction', (_, command) => expandHome(command));
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  process.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`);
  if (process.env.USHER_DEBUG) console.error(error);
  process.exit(error instanceof InputError ? 2 : error instanceof HeldBackError ? 3 : 1);
}
