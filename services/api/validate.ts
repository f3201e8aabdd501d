import type { z } from 'zod';
import { QueryError } from '../../models/query-error.js';

/** The input with its defaults, or an error that names the first field at fault. */
export function validated<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  if (issue.code === 'unrecognized_keys') {
    throw new QueryError('invalid', fieldName([...issue.path, issue.keys[0]]), 'unknown field');
  }
  throw new QueryError('invalid', fieldName(issue.path), issue.message);
}

function fieldName(path: readonly PropertyKey[]): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return parts.join('').replace(/^\./, '') || 'body';
}
