import type { Report } from '../../../report.js';

export default {
  description: "The years from each actor's first movie to the last",
  tables: ['cast_movies', 'cast_actors'],
} satisfies Report;
