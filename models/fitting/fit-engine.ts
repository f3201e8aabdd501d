import type { Advance } from '../../common/progress.js';
import type { ImplicitFactors } from '../factors/implicit-als.js';
import type { RatingFactors } from '../factors/rating-als.js';
import type { Factorisation, PenaltyLaw } from '../factors/settings.js';
import type { RatingMatrix, TrainedRatings } from '../ratings/ratings.js';
import type { Fitted } from '../store/array-file.js';

/** The passes over all ratings that algorithms are fitted with, on this machine or on a cluster. */
export interface FitEngine {
  /** With each movie's totals. The values and times may be on disk: `scan` reads them. */
  readonly ratings: Omit<TrainedRatings, 'values' | 'times'> &
    Pick<Fitted<TrainedRatings>, 'values' | 'times'>;
  /** Tuning and fold-in must use the form of penalty that the engine's solver has. */
  readonly penaltyLaws: Readonly<Record<'ratings' | 'implicit', PenaltyLaw>>;
  /** Visits every user's ratings, a block of users at a time, in order. */
  scan(visit: (block: RatingMatrix) => void | Promise<void>): Promise<void>;
  /** The ratings of some users, at least about `size` in all, in memory. */
  sample(size: number, seed: number): Promise<TrainedRatings>;
  /** How many users rated each pair of these movies, as a square matrix. */
  countPairs(movies: Uint32Array): Promise<Uint32Array>;
  factoriseRatings(job: Factorisation, advance: Advance): Promise<Fitted<RatingFactors>>;
  factoriseImplicit(job: Factorisation, advance: Advance): Promise<Fitted<ImplicitFactors>>;
}
