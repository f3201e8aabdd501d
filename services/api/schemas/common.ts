import { z } from 'zod';
import { USUAL_JACCARD } from '../../../models/queries/lists/movie-filter.js';
import { NAME_LENGTH, returnedId } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';

export const idempotencyKey = z
  .string()
  .regex(/^[!-~]{1,255}$/, 'expected 1 to 255 visible ASCII characters')
  .optional()
  .describe('A write is stored once per key, so a late retry cannot undo a newer one');

export const keywords = z.array(z.string().max(NAME_LENGTH)).max(LIMITS.keywords);

export const minJaccard = z.number().min(0).max(1).default(USUAL_JACCARD);

export const noParameters = z.strictObject({});

/** A whole number in a query string. */
export function queryNumber(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const asNumber = (text: unknown): unknown =>
    typeof text === 'string' && /^-?\d+$/.test(text) ? Number(text) : text;
  return z.preprocess(asNumber, z.int().min(least).max(most));
}

export const movie = z.object({
  movieId: returnedId,
  title: z.string().nullable(),
  year: z.int().nullable(),
  genres: z.array(z.string()),
});

export const topTags = z.array(z.object({ tag: z.string(), relevance: z.number() }));

export const matchedUser = z.object({ userId: returnedId, similarity: z.number() });

/** Refuses a list that is too long before it looks at any item. */
export function listOf<Item extends z.ZodType>(
  item: Item,
  most: number,
): z.ZodType<z.output<Item>[], readonly z.input<Item>[]> {
  return z.preprocess((given, context) => {
    if (Array.isArray(given) && given.length > most)
      context.addIssue(`expected at most ${most} entries`);
    return given;
  }, z.array(item).max(most)) as never;
}
