import { type Report, threshold } from '../../../report.js';

export default {
  description: 'The large genres, and their numbers of movies',
  parameters: { minMovies: threshold('a genre has over this many movies', 1000) },
  tables: ['cast_genres'],
} satisfies Report;
