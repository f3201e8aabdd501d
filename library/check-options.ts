import { InputError } from '../common/input-error.js';

/** JavaScript has no compiler to catch a mistyped option, which would otherwise do nothing. */
export function checkOptions(
  options: object,
  required: readonly string[],
  optional: readonly string[],
): void {
  const known = [...required, ...optional];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`There is no option "${unknown}". There are: ${known.join(', ')}.`);
  }
  const missing = required.find((name) => typeof Reflect.get(options, name) !== 'string');
  if (missing !== undefined) throw new InputError(`The option "${missing}" must be a string.`);
}
