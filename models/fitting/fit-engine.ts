import type { Advance } from '../../common/progress.js';
import type { RatingFactors } from '../factors/rating-als.js';
import type { Factorisation, PenaltyLaw } from '../factors/settings.js';
import type { RatingMatrix, TrainedRatings } from '../ratings/ratings.js';
import type { Fitted } from '../store/array-file.js';
import type { Events, Hidden } from './events.js';

type Large = 'values' | 'times' | 'ranks' | 'kinds';

/** The passes over all ratings that algorithms are fitted with, on this machine or on a cluster. */
export interface FitEngine {
  /** With each movie's totals. The values, times and ranks may be on disk: `scan` reads them. */
  readonly ratings: Omit<TrainedRatings, Large> & Pick<Fitted<TrainedRatings>, Large>;
  /** Tuning and fold-in must use the form of penalty that the engine's solver has. */
  readonly penaltyLaws: Readonly<Record<'ratings' | 'implicit', PenaltyLaw>>;
  /** Visits every user's star ratings, a block of users at a time, in order. */
  scan(visit: (block: RatingMatrix) => void | Promise<void>): Promise<void>;
  /** The same, with the watches and thumbs. */
  scanEvents(visit: (block: RatingMatrix) => void | Promise<void>): Promise<void>;
  /** The star ratings of some users, at least about `size` in all, in memory. */
  sample(size: number, seed: number): Promise<TrainedRatings>;
  factoriseRatings(job: Factorisation, advance: Advance): Promise<Fitted<RatingFactors>>;
  /** The passes over all events but the hidden ones. */
  events(hidden: Hidden): Promise<Events>;
}
