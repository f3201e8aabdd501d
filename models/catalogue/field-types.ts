// The types that a field of a movie may have. `movie-fields.ts` declares the fields.
import { z } from 'zod';
import { canonicalId, type Id } from '../ids.js';
import { name, NAME_LENGTH, returnedId, wellFormed } from '../schemas.js';

export interface FieldType<Value = unknown, Input = unknown> {
  /** Checks what a request or a file gives, and turns it into the value that is kept. */
  readonly input: z.ZodType<Value, Input>;
  /** Describes that value in an answer. */
  readonly output: z.ZodType<Value>;
  /** The value of a movie that was given none. */
  readonly empty: Value;
  /** What a request would give for the text of a cell. The names of a list are divided by bars. */
  readonly fromCell: (cell: string) => unknown;
}

type Nullable<Value, Input = Value> = FieldType<Value | null, Input | null>;

export function text(longest: number): Nullable<string> {
  const input = wellFormed(z.string().max(longest)).nullable();
  return { input, output: z.string().nullable(), empty: null, fromCell: String };
}

export function wholeNumber(least: number, most: number): Nullable<number> {
  const input = z.int().min(least).max(most).nullable();
  return { input, output: z.int().nullable(), empty: null, fromCell: Number };
}

export function flag(empty: boolean): FieldType<boolean, boolean> {
  const fromCell = (cell: string): unknown =>
    /^(true|t|yes|y|1(\.0+)?)$/i.test(cell) ||
    (/^(false|f|no|n|0(\.0+)?)$/i.test(cell) ? false : cell);
  return { input: z.boolean(), output: z.boolean(), empty, fromCell };
}

/** A list of names, in which `distinct` leaves each once. */
export function names(
  most: number,
  distinct = (given: string[]): readonly string[] => [...new Set(given)],
): FieldType<readonly string[], string[]> {
  return {
    input: z.array(name).max(most).transform(distinct),
    output: z.array(z.string()),
    empty: [],
    fromCell: (cell) => cell.split('|').flatMap((one) => one.trim() || []),
  };
}

/** A movie's id on another site. */
function siteId<Value extends Id>(
  output: z.ZodType<Value>,
  normalised: (given: Id) => Value,
): Nullable<Value, Id> {
  const expected = `expected a whole number, or a string of 1 to ${NAME_LENGTH} characters`;
  return {
    input: z
      .union([z.int().min(0), name], expected)
      .transform(normalised)
      .nullable(),
    output: output.nullable(),
    empty: null,
    // pandas writes 862 as 862.0.
    fromCell: (cell) => (/^\d{1,15}(\.0+)?$/.test(cell) ? Number(cell) : cell),
  };
}

/** Text, padded with the zeros that a spreadsheet drops. */
export const imdbId = siteId(z.string(), (given) =>
  typeof given === 'number' ? String(given).padStart(7, '0') : given,
);

export const tmdbId = siteId(returnedId, canonicalId);

/** The relevance of each tag. A list of pairs, so that any name is safe. */
export type Tags = readonly (readonly [name: string, relevance: number])[];

export function tags(most: number): { input: z.ZodType<Tags, string[] | Record<string, number>> } {
  const withRelevances = z
    .record(name, z.number().min(0).max(1))
    .refine((given) => Object.keys(given).length <= most, `expected at most ${most} tags`);
  const given = z.union(
    [z.array(name).max(most), withRelevances],
    `expected a list of names, or {name: relevance} with each relevance from 0 to 1 and each name up to ${NAME_LENGTH} characters`,
  );
  return {
    input: given.transform((all) =>
      Array.isArray(all) ? all.map((tag) => [tag, 1] as const) : Object.entries(all),
    ),
  };
}
