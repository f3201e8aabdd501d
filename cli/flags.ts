import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';

/** Parses a whole number within inclusive bounds. */
export function wholeNumber(least: number, most = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (!/^-?\d+$/.test(text.trim()) || Number(text) < least || Number(text) > most) {
      throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
    }
    return Number(text);
  };
}

export function finiteNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError('Expected a number.');
  }
  return Number(text);
}

export function choice(
  flags: string,
  description: string,
  choices: readonly string[],
  fallback?: string,
): Option {
  return new Option(flags, description).choices(choices).default(fallback);
}

/** A shell leaves `~` alone in `--out=~/x` and in variables. It means the home folder, unless a folder has that name. */
export function expandHome(command: Command): void {
  for (const option of command.options.filter(({ flags }) =>
    /<(path|store|dir|folder|file|log)>/.test(flags),
  )) {
    const key = option.attributeName();
    const value: unknown = command.getOptionValue(key);
    if (typeof value === 'string' && /^~(\/|$)/.test(value))
      command.setOptionValue(key, (existsSync('~') ? './~' : homedir()) + value.slice(1));
  }
}

/** Gives every flag of every command its variable, `USHER_<COMMAND>_<FLAG>`. */
export function bindEnvironment(command: Command, prefix: string): void {
  const variablePart = (name: string): string => name.toUpperCase().replaceAll('-', '_');
  for (const option of command.options) {
    const variable = `${prefix}_${variablePart(option.name())}`;
    const isSwitch = !option.required && !option.optional;
    // Commander turns a switch on whenever its variable exists, even as "false".
    const isOff = isSwitch ? /^(|0|false|no|off)$/i : /^$/;
    if (!isOff.test(process.env[variable] ?? 'unset')) bindVariable(command, option, variable);
  }
  for (const child of command.commands) {
    bindEnvironment(child, command.parent ? prefix : `${prefix}_${variablePart(child.name())}`);
  }
}

/** Commander listens only for a variable that an option had when it was added, so this does. */
function bindVariable(command: Command, option: Option, variable: string): void {
  const key = option.env(variable).attributeName();
  command.on(`optionEnv:${option.name()}`, (text?: string) => {
    let value: unknown = text ?? !option.negate;
    try {
      if (text !== undefined && option.parseArg) {
        value = option.parseArg<unknown>(text, command.getOptionValue(key));
      }
    } catch (error) {
      command.error(`error: ${variable} is invalid. ${(error as Error).message}`);
    }
    command.setOptionValueWithSource(key, value, 'env');
  });
}
