import type { Report } from '../../../report.js';

export default {
  description: 'The large genres, and their numbers of movies',
  parameters: {
    minMovies: {
      type: 'integer',
      description: 'a genre has over this many movies',
      default: 1000,
      least: 0,
    },
  },
  tables: ['cast_genres'],
} satisfies Report;
