import type { Parameter } from '../../report.js';

export const count: Parameter = {
  type: 'text',
  description: 'take a movie once, or once for each time that the tag was applied to it',
  choices: ['movies', 'applications'],
  default: 'movies',
};

export const movieId: Parameter = {
  type: 'id',
  description: 'the movie to match users to',
  among: { table: 'genome_scores', column: 'movie_id', noun: 'genome scores for the movie' },
};

export function minMovies(fallback: number): Parameter {
  return { type: 'integer', description: 'over this many movies', least: 0, default: fallback };
}
