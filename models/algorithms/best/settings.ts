import { z } from 'zod';
import { FACTOR_SETTINGS } from '../../factors/settings.js';

export const SOURCE_NAMES = [
  'neighbours',
  'transitions',
  'low-rank',
  'ridge',
  'trend',
  'content',
] as const;
export type SourceName = (typeof SOURCE_NAMES)[number];

export const RANKER_SETTINGS = {
  ...FACTOR_SETTINGS,
  rankerPenalty: z.number().min(0).optional().describe('fix the penalty of implicit ALS'),
  withoutSources: z
    .array(z.enum(SOURCE_NAMES))
    .default([])
    .describe(`leave some of ${SOURCE_NAMES.join(',')} out of the ranker`),
};

export type RankerSettings = z.output<z.ZodObject<typeof RANKER_SETTINGS>>;
