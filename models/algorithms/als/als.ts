import { z } from 'zod';
import { FACTOR_SETTINGS } from '../../factors/settings.js';
import { algorithm } from '../algorithm.js';
import { fitAls } from './fit.js';
import { ratingFactorsPart } from './part.js';
import { AlsScorer } from './scorer.js';

/** ALS on ratings: global mean + user bias + movie bias + factors, clamped to the scale. */
export const als = algorithm({
  name: 'als',
  description: 'Highest predicted rating',
  predictsRatings: true,
  settings: {
    ...FACTOR_SETTINGS,
    ratingPenalty: z.number().min(0).optional().describe('fix the penalty of ALS on ratings'),
  },
  part: ratingFactorsPart,
  fit: fitAls,
  load: (stored, { ratings }) => new AlsScorer(stored, ratings.trained),
});
