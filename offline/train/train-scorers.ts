import type { TrainedScorers } from '../../models/algorithms/algorithms.js';
import type { TrainedTagVectors } from '../../models/audience/tag-vectors.js';
import type { Progress } from '../../common/progress.js';
import { fitBaseline } from './baseline.js';
import { fitImplicitFactors } from '../../models/factors/implicit-als.js';
import { countMoviePairs, fitItemWeights } from '../../models/algorithms/best/ease.js';
import { fitRatingFactors } from '../../models/factors/rating-als.js';
import type { RatingSet } from './rating-set.js';
import type { TrainSettings } from './settings.js';
import { tune, type Tuning } from './tune.js';

/** Tunes and fits all that scores movies for a person. Training and evaluation share this. */
export async function trainScorers(
  set: RatingSet,
  tagVectors: TrainedTagVectors,
  settings: TrainSettings,
  progress: Progress,
): Promise<{ scorers: TrainedScorers; tuning: Tuning }> {
  const { ratings } = set;
  const tuning = await tune(set, settings, progress);
  const { chosen } = tuning;
  const baseline = await progress.stage('baseline deviations', () => fitBaseline(ratings));
  const ratingFactors = await progress.stage('ALS on ratings', (advance) =>
    fitRatingFactors(set, chosen, settings, advance),
  );
  const factors = await progress.stage('implicit ALS', (advance) =>
    fitImplicitFactors(set, chosen, settings, advance),
  );
  const itemWeights = await progress.stage('EASE', async (advance) => {
    const pairs = await countMoviePairs(ratings, settings.threads);
    advance(0.6);
    return fitItemWeights(pairs, chosen.easePenalty, settings.threads);
  });
  const ranker = { ...factors, itemWeights, blend: chosen.blend };
  return { scorers: { ratings, baseline, ratingFactors, ranker, tagVectors }, tuning };
}
