import type { Report } from '../../../report.js';
import { title } from '../parameters.js';

export default {
  description: 'The actors in the movies of a title',
  parameters: { title },
  tables: ['cast_movies', 'cast_actors'],
} satisfies Report;
