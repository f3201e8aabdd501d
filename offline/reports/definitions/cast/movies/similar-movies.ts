import type { Report } from '../../../report.js';
import { title } from '../parameters.js';

export default {
  description: 'The movies most like one, by actors, tags, genres, year and rating',
  parameters: {
    movieId: {
      type: 'id',
      description: "the movie's id",
      optional: true,
      among: { table: 'cast_movies', column: 'movie_id', noun: 'movie' },
    },
    title: { ...title, optional: true },
    n: { type: 'integer', description: 'how many movies', default: 10, least: 1 },
  },
  oneOf: ['movieId', 'title'],
  tables: ['cast_movies', 'cast_actors', 'cast_tags', 'cast_genres'],
  warnings: [
    `SELECT concat(count(*), ' movies are called "', :title, '", so the lowest id is taken. Give movieId for another.')
     FROM cast_movies WHERE title = :title HAVING count(*) > 1`,
  ],
} satisfies Report;
