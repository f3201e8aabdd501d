import type { Report } from '../../../report.js';
import { actor } from '../parameters.js';

export default {
  description: 'How many others each actor has played with',
  parameters: { actor: { ...actor, description: 'only this actor', optional: true } },
  tables: ['cast_actors'],
} satisfies Report;
