import type { Advance } from '../../common/progress.js';
import type { Factorisation } from '../factors/settings.js';

/** The movies of some users that a fit must not see, ascending. */
export type Hidden = ReadonlyMap<number, Uint32Array>;

/** How much a pair of one user's movies counts, by how far apart they stand. */
export interface PairWeights {
  /** For the places 1, 2, … after a movie, and before it. */
  readonly after: Float32Array;
  readonly before: Float32Array;
  /** Divides a user's pairs by the number of their events, or by the width of the window if less. */
  readonly perUser?: boolean;
}

/** Rows of one length, best first, and padded with `NO_INDEX` and 0. */
export interface PairRows {
  /** Without them, every movie has a row. */
  readonly movies?: Uint32Array;
  readonly columns: Uint32Array;
  readonly weights: Float32Array;
}

/**
 * The passes over all events, whatever their ratings. Each user's events are in order of time, or
 * shuffled where the data has no order, so that none is learnt from the files.
 */
export interface Events {
  readonly movieCounts: Float64Array;
  readonly userCounts: Uint32Array;
  /** How many pairs one pass can add up in good time. */
  readonly pairBudget: number;
  /** For each movie, the `keep` greatest of its pairs' sums, each times the other movie's scale. It may leave out those that are not `wanted`. */
  strongestPairs(
    weights: PairWeights,
    scales: Float32Array,
    keep: number,
    wanted?: Uint32Array,
  ): Promise<PairRows>;
  /** The sums of all pairs among these movies, as a square matrix. */
  pairMatrix(weights: PairWeights, movies: Uint32Array): Promise<Float32Array>;
  /** How many users had each pair of these movies, as a square matrix. */
  countPairs(movies: Uint32Array): Promise<Uint32Array>;
  /** The movies' factors, by implicit ALS. */
  factorise(job: Factorisation, advance?: Advance): Promise<Float32Array>;
}
