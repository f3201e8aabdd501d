import type { Report } from '../../../report.js';
import { actor } from '../parameters.js';

export default {
  description:
    "How many pairs of an actor's co-actors and movies there are, and how many are not cast",
  parameters: { actor },
  tables: ['cast_actors'],
} satisfies Report;
