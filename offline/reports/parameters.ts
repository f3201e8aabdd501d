import { z } from 'zod';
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
  const { choices } = parameter;
  const chosen: z.ZodType<string> = choices ? z.enum(choices, choices.join(' or ')) : z.string();
  const parsed = chosen.pipe(schemaOf(parameter)).safeParse(text);
  if (parsed.success) return parsed.data;
  const [{ message }] = parsed.error.issues;
  throw new InputError(`The parameter ${name} must be ${message}, not ${JSON.stringify(text)}.`);
}

/** Each message says what the value must be. */
function schemaOf({ type, length, least, most }: Parameter): z.ZodType<ParameterValue, string> {
  const trimmed = z.string().trim();
  if (type === 'text') return z.string();
  if (type === 'id') return trimmed.min(1, 'an id');
  if (type === 'boolean') {
    return trimmed.regex(/^(true|false)$/i, 'true or false').pipe(z.stringbool());
  }
  if (type === 'list') {
    const different = `${length} different values, separated by commas`;
    return trimmed
      .transform((text) => text.split(',').map((item) => item.trim()))
      .refine((items) => !length || new Set(items).size === length, different)
      .refine((items) => !items.includes(''), 'a list separated by commas');
  }
  const isWhole = type === 'integer';
  const limit = isWhole ? LARGEST_INTEGER : Infinity;
  const top = most ?? limit;
  const range = `${least === undefined ? '' : ` from ${least}`}${top < Infinity ? ` up to ${top}` : ''}`;
  const expected = `${isWhole ? 'a whole number' : 'a number'}${range}`;
  const number = isWhole ? z.int(expected) : z.number(expected);
  const inRange = number.min(least ?? -limit, expected).max(top, expected);
  return trimmed.regex(NUMBER, expected).transform(Number).pipe(inRange);
}
