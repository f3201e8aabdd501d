import { findSorted } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { variedOrderOf } from '../catalogue/varied-order.js';
import type { History } from '../ratings/history.js';
import { algorithm, type LoadContext } from './algorithm.js';
import { type ListRequest, rankByScores } from './scorer.js';

/** Scores a movie by counts of its events that decay with time. */
export const trending = algorithm({
  name: 'trending',
  description: 'Popular lately',
  usesEvents: true,
  isImpersonal: true,
  load: (_, context) => ({
    rank: (history, request) => context.trend && popularLately(context, history, request),
  }),
});

/** The list for strangers. Where the data has no times, it is the most rated movies. */
export function popularLately(
  { trend, ratings, catalogue }: LoadContext,
  history: History,
  request: ListRequest,
): Scored[] {
  return mostSeen(trend?.scores ?? ratings.seenCounts, catalogue, history, request);
}

/** Movies that nobody has seen follow in a varied order, and not in that of their ids. */
export function mostSeen(
  counts: Float64Array,
  catalogue: Catalogue,
  history: History,
  request: ListRequest,
): Scored[] {
  const { allowed, excluded = history.movies } = request;
  const ranked = rankByScores(counts, history, request);
  const list = ranked.filter(({ score }) => score > 0);
  for (const index of list.length < ranked.length ? variedOrderOf(catalogue) : []) {
    if (counts[index] > 0 || (allowed && !allowed[index]) || findSorted(excluded, index) >= 0)
      continue;
    if (list.push({ index, score: 0 }) === ranked.length) break;
  }
  return list;
}
