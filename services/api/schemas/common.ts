import { z } from 'zod';
import { LIMITS } from '../limits.js';

const ID_MESSAGE = `expected an id: a safe integer, or a string of 1 to ${LIMITS.idLength} characters`;

/** A larger number has lost digits by the time that it is parsed, so it must come as a string. */
export const id = z.union(
  [z.int(ID_MESSAGE), z.string().min(1, ID_MESSAGE).max(LIMITS.idLength, ID_MESSAGE)],
  ID_MESSAGE,
);

/** A model's files hold text as UTF-8, where two texts with half of a character could become one. */
export function wellFormed<Schema extends z.ZodType<number | string>>(schema: Schema): Schema {
  return schema.refine(
    (given) => typeof given === 'number' || !/\p{Surrogate}/u.test(given),
    'expected well-formed Unicode, with no lone surrogate',
  );
}

export const storableId = wellFormed(id);

const LAST_SECOND = 2 ** 32 - 1;
const TIME_MESSAGE = `expected whole epoch seconds (not milliseconds), from 0 to ${LAST_SECOND}`;

export const epochSeconds = z.int(TIME_MESSAGE).min(0, TIME_MESSAGE).max(LAST_SECOND, TIME_MESSAGE);

export const idempotencyKey = z
  .string()
  .regex(/^[!-~]{1,255}$/, 'expected 1 to 255 visible ASCII characters')
  .optional()
  .describe('A write is stored once per key, so a late retry cannot undo a newer one');

export const returnedId = z.union([z.int(), z.string()]);

export const keywords = z.array(z.string().max(LIMITS.nameLength)).max(LIMITS.keywords);

export const minJaccard = z.number().min(0).max(1).default(0.5);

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
