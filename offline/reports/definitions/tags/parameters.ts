import { choice, type Parameter, threshold } from '../../report.js';

export const count = choice(
  'take a movie once, or once for each time that the tag was applied to it',
  'movies',
  'applications',
);

export const movieId: Parameter = {
  type: 'id',
  description: 'the movie to match users to',
  among: { table: 'genome_scores', column: 'movie_id', noun: 'genome scores for the movie' },
};

export const minMovies = (fallback: number): Parameter =>
  threshold('over this many movies', fallback);
