import { z } from 'zod';
import { parseOptions } from '../common/parse-options.js';
import { readingOptions } from '../offline/datasets/dataset-options.js';
import type { Inspection } from '../offline/inspect/inspect.js';
import { trainSettings } from '../offline/train/settings.js';

const inspectOptions = z.strictObject({
  data: z.string(),
  ...readingOptions.shape,
  ratingScale: trainSettings.shape.ratingScale,
});

export type InspectOptions = z.input<typeof inspectOptions>;

/** As `usher inspect --format json`. */
export async function inspect(options: InspectOptions): Promise<Inspection> {
  const { data, ...reading } = parseOptions(inspectOptions, options);
  // Only now, so that a program that just serves never loads DuckDB.
  return (await import('../offline/inspect/inspect.js')).inspect(data, reading);
}
