import { algorithm } from '../algorithm.js';
import { ColdStart } from './cold-start/cold-start.js';
import { FEATURES } from './features.js';
import { fitRanker } from './fit.js';
import { rankerPart } from './part.js';
import { RANKER_SETTINGS } from './settings.js';

/** The two-stage ranker: sources offer candidates, and a learnt blend orders them. */
export const best = algorithm({
  name: 'best',
  description: 'Likeliest to be watched next',
  usesEvents: true,
  honoursReserved: true,
  settings: RANKER_SETTINGS,
  part: rankerPart,
  fit: fitRanker,
  load: (stored, context) => new ColdStart(stored, context),
  isOutdated: ({ features }) =>
    features.some(({ name }) => FEATURES.every((one) => one.name !== name)),
});
