import type { RatingScale } from '../../models/ratings/rating-scale.js';
import type { Progress } from '../progress.js';
import { seededRandom } from '../random.js';
import { PENALTY_LAWS } from './penalty-laws.js';
import type { RatingPenalties } from './rating-factors.js';
import type { RatingSet } from './rating-set.js';
import type { TrainSettings } from './settings.js';
import { grownBy, type RankerSettings, tuneRanker } from './tune-ranker.js';
import { tuneRatingFactors } from './tune-rating-factors.js';
import { validationOf } from './validation.js';

export type Hyperparameters = RatingPenalties & RankerSettings;

export interface Tuning {
  readonly chosen: Hyperparameters;
  /** Measured on the validation split; empty without one. */
  readonly quality: Readonly<Record<string, number>>;
}

/** About as many trials as a search takes, for its progress bar. */
const USUAL_TRIALS = 26;

/** Where the search starts, from the data's size and scale alone. */
function defaultsFor(
  ratingCount: number,
  { high }: RatingScale,
  settings: TrainSettings,
): Hyperparameters {
  const { ratings, ranker } = PENALTY_LAWS[settings.engine];
  const perHundredThousand = {
    rankerPenalty: ranker.start,
    alpha: 10,
    easePenalty: 500,
    blend: 0.6,
  };
  return {
    // The best penalty of factors is proportional to the size of the ratings.
    ratingPenalty: (ratings.start * high) / 5,
    biasPenalty: 4,
    ...grownBy(perHundredThousand, ratingCount / 100_000, settings),
  };
}

/**
 * Chooses the hyperparameters on a split of the training data, or of a sample of its `ratingCount`
 * ratings. Those given as settings stay.
 */
export async function tune(
  { ratings }: RatingSet,
  settings: TrainSettings,
  progress: Progress,
  ratingCount = ratings.values.length,
): Promise<Tuning> {
  const withGiven = (found: Hyperparameters): Hyperparameters => ({
    ...found,
    ratingPenalty: settings.ratingPenalty ?? found.ratingPenalty,
    rankerPenalty: settings.rankerPenalty ?? found.rankerPenalty,
  });
  const validation = settings.tune && validationOf(ratings, seededRandom(settings.seed + 1));
  if (!validation)
    return { chosen: withGiven(defaultsFor(ratingCount, ratings.scale, settings)), quality: {} };

  return progress.stage('tuning', async (advance) => {
    let trials = 0;
    const tried = (): void => advance(Math.min(++trials / USUAL_TRIALS, 0.99));
    const tunedOn = validation.set.ratings.values.length;
    const start = defaultsFor(tunedOn, ratings.scale, settings);
    // The other solver would reach the same choice, hundreds of times more slowly.
    const quick = { ...settings, solver: 'native' as const };
    const forRatings = await tuneRatingFactors(validation, start, quick, tried);
    const forLists = await tuneRanker(validation, start, quick, tried);
    return {
      chosen: withGiven({
        ...forRatings.chosen,
        ...grownBy(forLists.chosen, ratingCount / tunedOn, settings),
      }),
      quality: { ...forRatings.quality, ...forLists.quality },
    };
  });
}
