import type { Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';
import type { Ratings } from '../ratings/ratings.js';
import { type Algorithm, rankByScores, type ListRequest } from './algorithm.js';

/** Scores a movie by its number of ratings. */
export class Popular implements Algorithm {
  constructor(private readonly ratings: Ratings) {}

  rank(history: History, request: ListRequest): Scored[] {
    return rankByScores(this.ratings.movieCounts, history, request);
  }
}
