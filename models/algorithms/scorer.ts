import type { Pause } from '../../common/map-in-turns.js';
import { findSorted } from '../arrays.js';
import { bestById, bestScores, type Scored } from '../best-scores.js';
import type { IdIndex } from '../ids.js';
import type { History } from '../ratings/history.js';
import type { Recorded } from '../ratings/ratings.js';

export interface ListRequest {
  readonly count: number;
  /** Non-zero for each movie that passes the filters. Without it, all do. */
  readonly allowed?: Uint8Array;
  /** Where a list is ranked in parts and `allowed` is one of them: the movies of all the parts. */
  readonly whole?: Uint8Array;
  /** Ascending. By default, the movies of the history. */
  readonly excluded?: Uint32Array;
  /** Settles ties among the movies that came after training. */
  readonly ids?: IdIndex;
  /** The filters say how many ratings a movie needs, so the algorithm has no say in that. */
  readonly hasMinRatings?: boolean;
  /** When the list is wanted, in epoch seconds. By default, right after the latest event. */
  readonly now?: number;
  /** For work that is long enough to take turns. */
  readonly pause?: Pause;
}

/** Scored movies, best first; or undefined where the history tells the algorithm nothing. */
export type Ranking = Scored[] | undefined;

export interface Predictor {
  /** An undefined movie is an unknown one. */
  predictorFor(history: History): (movie: number | undefined) => number;
}

/** What put a movie in a list. */
export interface Reasons {
  /** What each movie of the history adds to its score. */
  readonly movies: Float64Array;
  /** What the trend adds to it. */
  readonly trend?: number;
}

/** A loaded algorithm. */
export interface Scorer extends Partial<Predictor> {
  /** Never includes an excluded movie. */
  rank(history: History, request: ListRequest): Ranking | Promise<Ranking>;
  /** What each movie of the history adds to a movie's score, where the score is such a sum. */
  explainer?(history: History): (movie: number) => Float64Array;
  /** The same for a score that is not a sum. */
  reasonsFor?(history: History, picks: readonly Scored[], request: ListRequest): Promise<Reasons[]>;
  /** The "more like this" row, most similar first. With `isQuick`, it may look at a shortlist alone. */
  moreLike?(
    movie: number,
    count: number,
    isQuick?: boolean,
    admits?: (movie: number) => boolean,
  ): Scored[];
  /** The movies that the same people rated, most similar first. */
  similarByRatings?(movie: number, count: number): Promise<Scored[]>;
  /** How alike a movie is to each of some others, from −1 to 1, by who has seen them. */
  likeness?(movie: number, others: Uint32Array): Float64Array;
  /** For a scorer that keeps results: these follow each change to the ratings and the catalogue. */
  entryChanged?(recorded: Recorded): void;
  movieChanged?(movie: number): void;
}

/** Ranks by a score for every movie; −Infinity leaves one out. */
export function rankByScores(
  scores: Float64Array,
  history: History,
  { count, allowed, excluded = history.movies, ids }: ListRequest,
): Scored[] {
  const admits = (movie: number): boolean =>
    (!allowed || allowed[movie] > 0) && findSorted(excluded, movie) < 0;
  return ids
    ? bestById(ids, scores, count, -Infinity, admits)
    : bestScores(scores, count, -Infinity, admits);
}
