import type { Report } from '../../report.js';

export default {
  description: 'The movies that no other beats in rating, number of ratings and relevance at once',
  tables: ['movie_ratings', 'movie_relevance'],
  optionalTables: ['movies'],
} satisfies Report;
