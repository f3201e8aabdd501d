import type { Report } from '../../report.js';
import { count } from './parameters.js';

export default {
  description: "Each genre's most applied tag, and the rating of its movies that carry it",
  parameters: { count },
  tables: ['genre_tags'],
  uses: { tags: { columns: ['movie_id', 'tag'] } },
} satisfies Report;
