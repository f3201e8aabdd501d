import { choice, type Report } from '../../report.js';

export default {
  description: 'The movies that have any, or all, of some genres',
  parameters: {
    genres: { type: 'list', description: 'the genres, in any letter case' },
    match: choice('how many of them a movie must have', 'any', 'all'),
  },
  tables: ['movies', 'movie_genres'],
} satisfies Report;
