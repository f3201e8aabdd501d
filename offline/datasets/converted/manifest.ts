import { z } from 'zod';
import { InputError } from '../../../common/input-error.js';
import { LAYOUTS } from '../layouts/match-layout.js';
import type { ReadContext } from '../read-context.js';

/**
 * Raise it whenever a canonical table changes, and keep the older formats opening. Format 2 added
 * `events` and `marks`, and format 3 `progress`, `viewings` and `movie_details`, to which a new field adds only a column.
 */
export const FORMAT = 3;

/** Marks a folder as a converted data set. Each table is `TABLE.parquet`: a file, or a folder of parts. */
export const MANIFEST_FILE = 'usher-dataset.json';

const isTable = (name: string): boolean =>
  ['text_ids', 'profile_norms', 'events', 'marks', 'progress', 'viewings'].includes(name) ||
  LAYOUTS.some(({ tables }) => Object.hasOwn(tables, name));

const manifestSchema = z.object({
  format: z.int().min(1),
  /** Only format 1 needs it: without this mark, Spark may have lost the order of each user's rows. */
  keepsRowOrder: z.boolean().optional(),
  tables: z
    .record(z.string().refine(isTable), z.object({ rows: z.int().min(0) }))
    .refine((tables) => 'text_ids' in tables),
});

export type ConvertedManifest = z.infer<typeof manifestSchema>;

export function fileOf(table: string): string {
  return `${table}.parquet`;
}

export function parseManifest(text: string, label: string): ConvertedManifest {
  const json = parsedOrNull(text);
  // First, because a newer format may differ in everything else.
  const format = manifestSchema.pick({ format: true }).safeParse(json).data?.format ?? 0;
  if (format > FORMAT) {
    throw new InputError(
      `${label}: the data set has format ${format}, and this Usher reads up to ${FORMAT}. Upgrade Usher.`,
    );
  }
  const { data } = manifestSchema.safeParse(json);
  if (!data) throw damagedError(label);
  return data;
}

export function warnIfOrderMayBeLost(
  { format, keepsRowOrder }: ConvertedManifest,
  label: string,
  { ordered, progress }: ReadContext,
): void {
  if (!ordered || format > 1 || keepsRowOrder) return;
  progress.warn(
    `${label} was converted by an earlier release. If Spark converted it, its rows have lost their order: convert it again before you use --ordered.`,
  );
}

export function manifestText(manifest: ConvertedManifest): string {
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

export function damagedError(label: string): InputError {
  return new InputError(`${label} is damaged. Convert the data set again.`);
}

function parsedOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
