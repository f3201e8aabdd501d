import { z } from 'zod';
import { FACTOR_SETTINGS } from '../../factors/settings.js';
import { algorithm } from '../algorithm.js';
import { fitRanker } from './fit.js';
import { Ranker, rankerSchema } from './scorer.js';

/** Implicit-feedback ALS blended with EASE. */
export const best = algorithm({
  name: 'best',
  description: 'Likeliest to be watched next',
  settings: {
    ...FACTOR_SETTINGS,
    rankerPenalty: z.number().min(0).optional().describe('fix the penalty of implicit ALS'),
  },
  part: {
    name: 'ranker',
    version: 1,
    schema: rankerSchema,
    lengths: ({ stride }, { users, movies }) => ({
      userFactors: users * stride,
      movieFactors: movies * stride,
      movieGram: stride * stride,
    }),
  },
  fit: fitRanker,
  load: (stored, { ratings, threads }) => new Ranker(stored, ratings.scale, threads),
});
