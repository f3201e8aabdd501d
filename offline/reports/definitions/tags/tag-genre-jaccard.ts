import type { Report } from '../../report.js';

export default {
  description: 'For each genre and tag that share a movie: movies with both ÷ movies with either',
  tables: ['movie_tags', 'folded_genres'],
  uses: { tags: { columns: ['movie_id', 'tag'] } },
} satisfies Report;
