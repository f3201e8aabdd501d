import { RatingFactors } from '../../../models/algorithms/als/als.js';
import { silentProgress, timedProgress } from '../../../common/progress.js';
import { fitRatingFactors } from '../../../models/factors/rating-als.js';
import { ratingSetOf } from '../../../offline/train/rating-set.js';
import { tune } from '../../../offline/train/tune.js';
import { type Contest, SETTINGS } from './contest.js';
import { rmseOf } from './judge.js';

export interface RatingResult {
  readonly rmse: number;
  readonly fitSeconds: number;
}

/** Tunes and fits Usher's ALS on ratings, as `usher train` does. */
export async function runUsherOnRatings(
  contest: Contest,
): Promise<RatingResult & { tuningSeconds: number }> {
  const { ratings } = contest.set;
  const { progress, timings } = timedProgress(silentProgress);
  const { chosen } = await progress.stage('tune', () =>
    tune(contest.set, SETTINGS, silentProgress),
  );
  // A peer's fit includes arranging the ratings by movie, so Usher's does too.
  const factors = await progress.stage('fit', () =>
    fitRatingFactors(ratingSetOf(ratings, ratings), chosen, SETTINGS),
  );
  const rmse = rmseOf(contest, new RatingFactors(factors, ratings.scale));
  return { rmse, fitSeconds: timings.fit, tuningSeconds: timings.tune };
}
