import { algorithm } from './algorithm.js';
import { rankByScores } from './scorer.js';

/** Scores a movie by how many people have rated or seen it. */
export const popular = algorithm({
  name: 'popular',
  description: 'Most rated by everyone',
  servesStrangers: true,
  isImpersonal: true,
  usesEvents: true,
  load: (_, { ratings }) => ({
    rank: (history, request) => rankByScores(ratings.seenCounts, history, request),
  }),
});
