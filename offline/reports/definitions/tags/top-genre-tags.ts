import type { Report } from '../../report.js';
import { count, minMovies } from './parameters.js';

export default {
  description: 'The pairs of a genre and a tag that are both common and well rated',
  parameters: {
    minMovies: minMovies(100),
    minRating: { type: 'number', description: 'a mean rating over this', default: 4 },
    count,
  },
  tables: ['genre_tags'],
  uses: { tags: { columns: ['movie_id', 'tag'] } },
} satisfies Report;
