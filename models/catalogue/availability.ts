// When and where a title is on offer.
import { z } from 'zod';
import { epochSeconds, region } from '../schemas.js';
import { type FieldType, jsonIn } from './field-types.js';

const MOST = { windows: 300, regions: 300 };

/** It is open from `from` on, and closed again at `until`. Without regions, it holds everywhere. */
export interface Window {
  readonly from?: number;
  readonly until?: number;
  readonly regions?: readonly string[];
}

const window = z
  .strictObject({
    from: epochSeconds.optional(),
    until: epochSeconds.optional(),
    regions: z.array(region).min(1).max(MOST.regions).optional(),
  })
  .refine(({ from = -1, until = Infinity }) => from < until, {
    error: 'expected a time after `from`',
    path: ['until'],
  });

export const windows: FieldType<readonly Window[], z.input<typeof window>[] | null> = {
  input: z
    .array(window)
    .max(MOST.windows)
    .nullable()
    .transform((given) => given ?? []),
  output: z.array(
    z.object({
      from: z.int().optional(),
      until: z.int().optional(),
      regions: z.array(z.string()).optional(),
    }),
  ),
  empty: [],
  fromCell(cell) {
    const given = jsonIn(cell);
    return typeof given === 'string' ? given : [given].flat().map(withSeconds);
  },
};

/** A file may have nulls for what it lacks, and dates in ISO 8601. A date alone as `until` is the last day on offer. */
function withSeconds(given: unknown): unknown {
  if (typeof given !== 'object' || !given) return given;
  const fields = Object.entries(given).filter(
    ([, value]) => value !== null && String(value) !== '',
  );
  return Object.fromEntries(
    fields.map(([name, value]: [string, unknown]) => {
      if (name === 'regions' || typeof value !== 'string') return [name, value];
      if (/^\d{9,10}(\.0+)?$/.test(value)) return [name, Number(value)];
      const [, day, time, zone = 'Z'] =
        /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+) ?(Z|[+-]\d\d:?\d\d)?)?$/.exec(value) ?? [];
      const seconds =
        Date.parse(`${day}T${time ?? (name === 'until' ? '24:00' : '00:00')}${zone}`) / 1000;
      // Licences that never end are often written as ending in 9999.
      return [
        name,
        Number.isNaN(seconds) ? value : Math.min(Math.max(Math.floor(seconds), 0), 2 ** 32 - 1),
      ];
    }),
  );
}

/** The windows that are open now, in a region. With no region, a window that names regions does not count. */
export function openWindows(
  all: readonly Window[],
  where: string | undefined,
  now: number,
): Window[] {
  return all.filter(
    ({ from = 0, until = Infinity, regions }) =>
      from <= now && now < until && (!regions || (where !== undefined && regions.includes(where))),
  );
}
