import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { checkNode } from '../common/check-node.js';
import { HeldBackError } from '../common/held-back-error.js';
import { InputError } from '../common/input-error.js';
import { packageInfo } from '../common/package-path.js';
import { bindEnvironment, expandHome } from './flags.js';
import type { Terminal } from './terminal.js';

type CommandFile = { addCommand: (program: Command, terminal: Terminal) => void };

// Only the command that runs is loaded, and it loads its work last. So serving never loads DuckDB.
const COMMANDS: Record<string, () => Promise<CommandFile>> = {
  run: () => import('./commands/run.js'),
  inspect: () => import('./commands/inspect.js'),
  train: () => import('./commands/train.js'),
  serve: () => import('./commands/serve.js'),
  recommend: () => import('./commands/recommend.js'),
  search: () => import('./commands/search.js'),
  evaluate: () => import('./commands/evaluate.js'),
  report: () => import('./commands/report.js'),
  convert: () => import('./commands/convert.js'),
  generate: () => import('./commands/generate.js'),
  models: () => import('./commands/models.js'),
  log: () => import('./commands/log.js'),
};

/** Runs `usher` with these arguments, and gives its exit code. A service goes on running afterwards. */
export async function runUsher(args: readonly string[], terminal: Terminal): Promise<number> {
  const { version, description } = packageInfo();
  const program = new Command('usher').description(description).exitOverride();
  program.configureOutput({
    writeOut: (text) => terminal.stdout.write(text),
    writeErr: (text) => terminal.stderr.write(text),
    // A mistyped flag is quoted with its value, which may be a database's URL.
    outputError: (text, write) => write(text.replace(/(postgres(?:ql)?:\/\/)[^\s']*/g, '$1…')),
  });
  try {
    checkNode((message) => process.emitWarning(message, 'UsherWarning'));
    const names = Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS);
    for (const name of names) (await COMMANDS[name]()).addCommand(program, terminal);
    bindEnvironment(program, 'USHER');
    program.version(version).hook('preAction', (_, command) => expandHome(command));
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    terminal.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`);
    if (process.env.USHER_DEBUG) terminal.stderr.write(`${inspect(error)}\n`);
    return error instanceof InputError ? 2 : error instanceof HeldBackError ? 3 : 1;
  }
}
