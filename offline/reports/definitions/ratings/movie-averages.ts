import type { Report } from '../../report.js';

export default {
  description: "Every movie's mean rating, number of ratings and mean genome score",
  tables: ['movie_ratings'],
  optionalTables: ['movies', 'movie_relevance'],
} satisfies Report;
