import type { Report } from '../../report.js';

export default {
  description: 'The mean of the mean ratings of the movies that have all of some keywords',
  parameters: { keywords: { type: 'list', description: 'genres, in any letter case' } },
  tables: ['movie_ratings', 'movie_genres'],
} satisfies Report;
