import type { Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';
import type { Ratings } from '../ratings/ratings.js';
import { algorithm } from './algorithm.js';
import { type ListRequest, rankByScores } from './scorer.js';

/** Scores a movie by its number of ratings. */
export const popular = algorithm({
  name: 'popular',
  description: 'Most rated by everyone',
  load: (_, { ratings }) => ({ rank: (history, request) => mostRated(ratings, history, request) }),
});

export function mostRated(ratings: Ratings, history: History, request: ListRequest): Scored[] {
  return rankByScores(ratings.movieCounts, history, request);
}
