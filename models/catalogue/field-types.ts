// The types that a field of a movie may have. `movie-fields.ts` declares the fields.
import { z } from 'zod';
import { canonicalId, type Id } from '../ids.js';
import { name, NAME_LENGTH, returnedId, storableId, wellFormed } from '../schemas.js';

export interface FieldType<Value = unknown, Input = unknown> {
  /** Checks what a request or a file gives, and turns it into the value that is kept. */
  readonly input: z.ZodType<Value, Input>;
  /** Describes that value in an answer. */
  readonly output: z.ZodType<Value>;
  /** The value of a movie that was given none. */
  readonly empty: Value;
  /** What a request would give for the text of a cell. The names of a list are divided by bars. */
  readonly fromCell: (cell: string) => unknown;
  /** For a type whose start is still worth having, where a file's cell is too long. */
  readonly shorten?: (cell: string) => string;
  /** A file may divide its cell in any of the usual ways. */
  readonly isList?: boolean;
}

type Nullable<Value, Input = Value> = FieldType<Value | null, Input | null>;

export function text(longest: number): Nullable<string> {
  const input = wellFormed(z.string().max(longest)).nullable();
  return { input, output: z.string().nullable(), empty: null, fromCell: String };
}

export function prose(longest: number): Nullable<string> {
  const shorten = (cell: string): string => cell.slice(0, longest).replace(/\p{Surrogate}$/u, '');
  return { ...text(longest), shorten };
}

export function webAddress(longest: number): Nullable<string> {
  const address = z.url({ protocol: /^https?$/, error: 'expected an http or https address' });
  return { ...text(longest), input: wellFormed(address.max(longest)).nullable() };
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
    fromCell: namesIn,
    isList: true,
  };
}

/** Where commas divided the names, they also cut off the end of "Robert Downey, Jr.". */
function namesIn(cell: string): string[] {
  return cell
    .replace(/\|\s*([JS]r\.?)(?=\s*(\||$))/g, ', $1')
    .split('|')
    .flatMap((one) => one.trim() || []);
}

/** A length of time. A cell may also say "1h 39m", "PT1H39M" or "1:39:35", and TMDB writes 0 for unknown. */
export function minutes(most: number): Nullable<number> {
  const fromCell = (cell: string): unknown => {
    const [, hours, rest] =
      /^(\d+):(\d\d)(?::\d\d)?$/.exec(cell) ??
      /^(?:PT)?(?:(\d+) *h[a-z]*\.? *)?(?:(\d+(?:\.\d+)?) *(?:m[a-z]*\.?)?)?(?: *\d+s)?$/i.exec(
        cell,
      ) ??
      [];
    if (!hours && !rest) return cell;
    return Math.round(60 * Number(hours ?? 0) + Number(rest ?? 0)) || null;
  };
  return { ...wholeNumber(0, most), fromCell };
}

const AGE_OF_CERTIFICATE = new Map(
  (
    [
      [0, 'G TVY TVG U UC ALL'],
      [7, 'PG TVY7 TVY7FV TVPG'],
      [17, 'R TVMA'],
      [18, 'NC17 X'],
      [null, 'NR UR NOTRATED UNRATED APPROVED PASSED'],
    ] as const
  ).flatMap(([age, certificates]) => certificates.split(' ').map((one) => [one, age] as const)),
);

/** A cell may also give a certificate. One with a number, such as "PG-13", "12A" or "16+", means that age. */
export function age(most: number): Nullable<number> {
  const fromCell = (cell: string): unknown => {
    const known = AGE_OF_CERTIFICATE.get(cell.toUpperCase().replace(/^RATED |[\s_-]/g, ''));
    if (known !== undefined) return known;
    const number = /^[a-z /-]*(\d{1,2})(?:\.0+|\s*\+|a)?$/i.exec(cell)?.[1];
    return number === undefined ? cell : Number(number);
  };
  return { ...wholeNumber(0, most), fromCell };
}

type JsonObject = Readonly<Record<string, unknown>>;

export function jsonObject(mostBytes: number): Nullable<JsonObject> {
  const fits = (given: unknown): boolean => {
    try {
      const json = JSON.stringify(given);
      return json.startsWith('{') && Buffer.byteLength(json) <= mostBytes;
    } catch {
      // It is nested deeper than the stack.
      return false;
    }
  };
  // Not `z.record`, which copies the object and drops a key such as `__proto__`.
  const object = z.unknown().meta({ type: 'object' }) as z.ZodType<JsonObject, JsonObject>;
  return {
    input: object
      .refine(fits, `expected a JSON object of up to ${mostBytes} bytes`)
      .meta({ type: 'object' })
      .nullable(),
    output: object.nullable(),
    empty: null,
    fromCell: jsonIn,
  };
}

export function jsonIn(cell: string): unknown {
  try {
    return JSON.parse(cell);
  } catch {
    return cell;
  }
}

/** The number of a season or an episode. A cell may also say "Season 2" or "E05". */
export function ordinal(most: number): Nullable<number> {
  const fromCell = (cell: string): unknown => {
    const number = /^\p{L}*\.? ?(\d+)(\.0+)?$/u.exec(cell)?.[1];
    return number === undefined ? (/^specials?$/i.test(cell) ? 0 : cell) : Number(number);
  };
  return { ...wholeNumber(0, most), fromCell };
}

/** Another movie of the catalogue. pandas writes 862 as 862.0 in any column that has gaps. */
export const otherMovie: Nullable<Id> = {
  input: storableId.transform(canonicalId).nullable(),
  output: returnedId.nullable(),
  empty: null,
  fromCell: (cell) => cell.replace(/^(\d+)\.0+$/, '$1'),
};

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

export function tags(
  most: number,
): Omit<FieldType<Tags, string[] | Record<string, number>>, 'output'> {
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
    empty: [],
    fromCell: namesIn,
    isList: true,
  };
}
