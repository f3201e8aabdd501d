import { silentProgress, timedProgress } from '../../../common/progress.js';
import { fitAls } from '../../../models/algorithms/als/fit.js';
import { AlsScorer } from '../../../models/algorithms/als/scorer.js';
import { ratingFactorsSchema } from '../../../models/factors/rating-als.js';
import { type Contest, contextOf, SETTINGS } from './contest.js';
import { rmseOf } from './judge.js';

export interface RatingResult {
  readonly rmse: number;
  readonly fitSeconds: number;
}

/** Tunes and fits Usher's ALS on ratings, as `usher train` does. */
export async function runUsherOnRatings(
  contest: Contest,
): Promise<RatingResult & { tuningSeconds: number }> {
  const { progress, timings } = timedProgress(silentProgress);
  // A peer's fit includes arranging the ratings by movie, and so does this stage of Usher's.
  const { stored } = await fitAls(contextOf(contest, progress), SETTINGS);
  return {
    rmse: rmseOf(contest, new AlsScorer(ratingFactorsSchema.parse(stored), contest.known.trained)),
    fitSeconds: timings['ALS on ratings'],
    tuningSeconds: timings['tuning ALS on ratings'],
  };
}
