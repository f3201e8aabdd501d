import type { Report } from '../../../report.js';
import { minRating } from '../parameters.js';

export default {
  description: 'Actors with a well rated movie and no flop',
  parameters: { minRating },
  tables: ['cast_movies', 'cast_actors'],
} satisfies Report;
