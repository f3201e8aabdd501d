import { findSorted } from '../arrays.js';
import { bestScores, type Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';

export interface ListRequest {
  readonly count: number;
  /** Non-zero for each movie that passes the filters. Without it, all do. */
  readonly allowed?: Uint8Array;
}

/** Scored movies, best first; or undefined where the history tells the algorithm nothing. */
export type Ranking = Scored[] | undefined;

export interface Predictor {
  /** An undefined movie is an unknown one. */
  predictorFor(history: History): (movie: number | undefined) => number;
}

/** A loaded algorithm. */
export interface Scorer extends Partial<Predictor> {
  /** Never includes a movie of the history. */
  rank(history: History, request: ListRequest): Ranking | Promise<Ranking>;
  /** What each movie of the history adds to a movie's score, where the score is such a sum. */
  explainer?(history: History): (movie: number) => Float64Array;
  /** The movies that the same people rated, likest first. */
  similarByRatings?(movie: number, count: number): Promise<Scored[]>;
}

/** Ranks by a score for every movie; −Infinity leaves one out. */
export function rankByScores(
  scores: Float64Array,
  history: History,
  { count, allowed }: ListRequest,
): Scored[] {
  const admits = (movie: number): boolean =>
    allowed?.[movie] !== 0 && findSorted(history.movies, movie) < 0;
  return bestScores(scores, count, -Infinity, admits);
}
