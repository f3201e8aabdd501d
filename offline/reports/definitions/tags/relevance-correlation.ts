import type { Report } from '../../report.js';

export default {
  description: "The correlation between a movie's mean rating and its mean genome score",
  tables: ['movie_ratings', 'movie_relevance'],
} satisfies Report;
