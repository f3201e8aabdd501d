import { FULL_SIZE } from '../dataset-size.js';

/**
 * Rank and appeal in the full catalogue, joined by straight lines on log-log axes. Fitted so that
 * the ratings come out with ml-latest's skew, given that nobody rates a movie twice.
 */
const APPEAL_CURVE = [
  [1, 620_000],
  [10, 210_000],
  [100, 66_000],
  [300, 29_000],
  [1000, 7600],
  [3000, 1300],
  [10_000, 50],
  [20_000, 4],
  [43_000, 0.55],
  [FULL_SIZE.movies, 0.15],
];

/** How strongly the movie at this rank, counted from 1, draws viewers. */
export function appealAt(rank: number, movies: number): number {
  // Users rate as many movies at any scale, so a small catalogue keeps the head and loses tail.
  const stretch = (FULL_SIZE.movies / movies) ** ((rank / movies) ** 2);
  const fullRank = Math.min(movies > FULL_SIZE.movies ? rank : rank * stretch, FULL_SIZE.movies);
  const next = APPEAL_CURVE.findIndex(([knot], position) => position > 0 && knot >= fullRank);
  const [fromRank, fromAppeal] = APPEAL_CURVE[next - 1];
  const [toRank, toAppeal] = APPEAL_CURVE[next];
  const along = Math.log(fullRank / fromRank) / Math.log(toRank / fromRank);
  return fromAppeal * (toAppeal / fromAppeal) ** along;
}
