import type { Report } from '../../../report.js';
import { actor } from '../parameters.js';

export default {
  description: "An actor's movies",
  parameters: { actor },
  tables: ['cast_movies', 'cast_actors'],
} satisfies Report;
