import type { RatingScale } from '../../models/ratings/rating-scale.js';
import type { Progress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { PENALTY_LAWS } from './penalty-laws.js';
import type { RatingPenalties } from '../../models/factors/rating-als.js';
import type { RatingSet } from './rating-set.js';
import type { TrainSettings } from './settings.js';
import { type RankerSettings, tuneRanker } from '../../models/algorithms/best/fit.js';
import { tuneRatingFactors } from '../../models/algorithms/als/fit.js';
import { validationOf } from '../../models/fitting/validation.js';

export type Hyperparameters = RatingPenalties & RankerSettings;

export interface Tuning {
  readonly chosen: Hyperparameters;
  /** Measured on the validation split; empty without one. */
  readonly quality: Readonly<Record<string, number>>;
}

/** About as many trials as a search takes, for its progress bar. */
const USUAL_TRIALS = 26;

/** As `PenaltyLaw.growth`, for EASE's penalty. */
const EASE_GROWTH = 0.4;

/** Where the search starts, from the data's size and scale alone. */
function defaultsFor(
  ratingCount: number,
  { high }: RatingScale,
  settings: TrainSettings,
): Hyperparameters {
  const { ratings, ranker } = PENALTY_LAWS[settings.engine];
  const perHundredThousand = {
    // The best penalty of factors is proportional to the size of the ratings.
    ratingPenalty: (ratings.start * high) / 5,
    biasPenalty: 4,
    rankerPenalty: ranker.start,
    alpha: 10,
    easePenalty: 500,
    blend: 0.6,
  };
  return grownBy(perHundredThousand, ratingCount / 100_000, settings);
}

/** The hyperparameters for `times` as many ratings. */
function grownBy(
  found: Hyperparameters,
  times: number,
  { engine }: TrainSettings,
): Hyperparameters {
  const { ratings, ranker } = PENALTY_LAWS[engine];
  const grown = (penalty: number, power: number): number =>
    Number((penalty * times ** power).toPrecision(3));
  return {
    ...found,
    ratingPenalty: grown(found.ratingPenalty, ratings.growth),
    rankerPenalty: grown(found.rankerPenalty, ranker.growth),
    easePenalty: grown(found.easePenalty, EASE_GROWTH),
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
      chosen: withGiven(
        grownBy({ ...forRatings.chosen, ...forLists.chosen }, ratingCount / tunedOn, settings),
      ),
      quality: { ...forRatings.quality, ...forLists.quality },
    };
  });
}
