import type { z } from 'zod';
import { InputError } from './input-error.js';

/** The options with their defaults, or an error that names the first one at fault. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const { data, error } = schema.safeParse(options);
  if (!error) return data;
  const [issue] = error.issues;
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys(schema.shape).join(', ');
    throw new InputError(`There is no option "${issue.keys[0]}". There are: ${known}.`);
  }
  const name = issue.path.join('.');
  const isText = issue.code === 'invalid_type' && issue.expected === 'string';
  throw new InputError(
    isText ? `The option "${name}" must be a string.` : `${name}: ${issue.message}`,
  );
}
