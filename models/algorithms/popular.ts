import { algorithm } from './algorithm.js';
import { rankByScores } from './scorer.js';

/** Scores a movie by its number of ratings. */
export const popular = algorithm({
  name: 'popular',
  description: 'Most rated by everyone',
  servesStrangers: true,
  load: (_, { ratings }) => ({
    rank: (history, request) => rankByScores(ratings.movieCounts, history, request),
  }),
});
