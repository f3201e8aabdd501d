// The small types that the fields of movies, events and requests are made of.
import { z } from 'zod';

export const ID_LENGTH = 512;
/** Of a genre, a tag, a label, another site's id or a `recommendationId`. */
export const NAME_LENGTH = 200;

const ID_MESSAGE = `expected an id: a safe integer, or a string of 1 to ${ID_LENGTH} characters`;

/** A larger number has lost digits by the time that it is parsed, so it must come as a string. */
export const id = z.union(
  [z.int(ID_MESSAGE), z.string().min(1, ID_MESSAGE).max(ID_LENGTH, ID_MESSAGE)],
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

export const returnedId = z.union([z.int(), z.string()]);

export const name = wellFormed(z.string().min(1).max(NAME_LENGTH));

const LAST_SECOND = 2 ** 32 - 1;
const TIME_MESSAGE = `expected whole epoch seconds (not milliseconds), from 0 to ${LAST_SECOND}`;

export const epochSeconds = z.int(TIME_MESSAGE).min(0, TIME_MESSAGE).max(LAST_SECOND, TIME_MESSAGE);

/** An ISO country code, in any letter case. */
export const region = z
  .string()
  .regex(/^[A-Za-z]{2}$/, 'expected a country code of two letters, such as DE')
  .toUpperCase();
