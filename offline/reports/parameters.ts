import { InputError } from '../../common/input-error.js';
import type { NamedReport } from './registry.js';
import { didYouMean, nearMatches } from './near-matches.js';
import type { Parameter, ParameterValue } from './report.js';

/** As typed in `--param key=value`. */
export type GivenParameters = Readonly<Record<string, string>>;

export interface Argument {
  readonly name: string;
  readonly parameter: Parameter;
  readonly value: ParameterValue | null;
  readonly isGiven: boolean;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const LARGEST_INTEGER = 2 ** 31 - 1;

/** A checked value for each of the report's parameters. */
export function parseArguments(report: NamedReport, given: GivenParameters): Argument[] {
  const parameters = report.parameters ?? {};
  const names = Object.keys(parameters);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `${report.name} has no parameter "${unknown}".${didYouMean(nearMatches(unknown, names))} ` +
        `It takes ${names.join(', ') || 'none'}.`,
    );
  }
  if (report.oneOf && report.oneOf.filter((name) => name in given).length !== 1) {
    throw new InputError(`${report.name} needs exactly one of ${report.oneOf.join(' and ')}.`);
  }
  return Object.entries(parameters).map(([name, parameter]) => {
    const isGiven = name in given;
    if (!isGiven && isRequired(parameter)) {
      throw new InputError(`${report.name} needs --param ${name}=…: ${parameter.description}.`);
    }
    const value = isGiven ? parseValue(name, parameter, given[name]) : defaultOf(parameter);
    return { name, parameter, value, isGiven };
  });
}

export function isRequired(parameter: Parameter): boolean {
  return parameter.default === undefined && !parameter.optional;
}

export function defaultOf(parameter: Parameter): ParameterValue | null {
  return typeof parameter.default === 'function'
    ? parameter.default()
    : (parameter.default ?? null);
}

function parseValue(name: string, parameter: Parameter, text: string): ParameterValue {
  const refuse = (wanted: string): never => {
    throw new InputError(`The parameter ${name} must be ${wanted}, not ${JSON.stringify(text)}.`);
  };
  const { type, choices } = parameter;
  const trimmed = text.trim();
  if (choices && !choices.includes(text)) refuse(choices.join(' or '));
  switch (type) {
    case 'text':
      return text;
    case 'id':
      return trimmed || refuse('an id');
    case 'boolean':
      return /^(true|false)$/i.test(trimmed) ? /^t/i.test(trimmed) : refuse('true or false');
    case 'list': {
      const items = text.split(',').map((item) => item.trim());
      if (parameter.length && new Set(items).size !== parameter.length) {
        refuse(`${parameter.length} different values, separated by commas`);
      }
      return items.includes('') ? refuse('a list separated by commas') : items;
    }
    case 'integer':
    case 'number':
      return isNumberFor(parameter, trimmed) ? Number(trimmed) : refuse(numberWanted(parameter));
  }
}

function isNumberFor({ type, least, most }: Parameter, text: string): boolean {
  const value = Number(text);
  if (!NUMBER.test(text) || !Number.isFinite(value)) return false;
  if (type === 'integer' && (!Number.isInteger(value) || Math.abs(value) > LARGEST_INTEGER)) {
    return false;
  }
  return value >= (least ?? -Infinity) && value <= (most ?? Infinity);
}

function numberWanted({ type, least, most }: Parameter): string {
  const top = most ?? (type === 'integer' ? LARGEST_INTEGER : undefined);
  return [
    type === 'integer' ? 'a whole number' : 'a number',
    ...(least === undefined ? [] : [`from ${least}`]),
    ...(top === undefined ? [] : [`up to ${top}`]),
  ].join(' ');
}
