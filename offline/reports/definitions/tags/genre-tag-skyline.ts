import type { Report } from '../../report.js';
import { count, minMovies } from './parameters.js';

export default {
  description: 'The pairs of a genre and a tag that no other beats in both rating and taggers',
  parameters: { minMovies: minMovies(200), count },
  tables: ['genre_tags', 'tags', 'movie_ratings', 'folded_genres'],
} satisfies Report;
