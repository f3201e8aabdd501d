import type { Report } from '../../../report.js';
import { actor } from '../parameters.js';

export default {
  description: "Those who are in every one of an actor's movies",
  parameters: { actor },
  tables: ['cast_actors'],
} satisfies Report;
