import type { Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';
import { algorithm, type LoadContext } from './algorithm.js';
import { type ListRequest, rankByScores } from './scorer.js';

/** Scores a movie by counts of its events that decay with time. */
export const trending = algorithm({
  name: 'trending',
  description: 'Popular lately',
  usesEvents: true,
  load: (_, context) => ({
    rank: (history, request) => context.trend && popularLately(context, history, request),
  }),
});

/** The list for strangers. Where the data has no times, it is the most rated movies. */
export function popularLately(
  { trend, ratings }: LoadContext,
  history: History,
  request: ListRequest,
): Scored[] {
  return rankByScores(trend?.scores ?? ratings.seenCounts, history, request);
}
