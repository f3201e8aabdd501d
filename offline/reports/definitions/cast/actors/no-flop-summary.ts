import type { Report } from '../../../report.js';
import { minRating } from '../parameters.js';

export default {
  description: 'How many actors have a well rated movie, a flop, or only the first',
  parameters: { minRating },
  tables: ['cast_movies', 'cast_actors'],
} satisfies Report;
