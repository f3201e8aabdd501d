import type { TrainedRatings } from '../../models/ratings/ratings.js';
import type { Progress } from '../progress.js';
import { seededRandom } from '../random.js';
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
function defaultsFor({ values, scale }: TrainedRatings): Hyperparameters {
  const perHundredThousand = { rankerPenalty: 60, alpha: 10, easePenalty: 500, blend: 0.6 };
  return {
    // The best penalty of factors is proportional to the size of the ratings.
    ratingPenalty: (0.75 * scale.high) / 5,
    biasPenalty: 4,
    ...grownBy(perHundredThousand, values.length / 100_000),
  };
}

/** Chooses the hyperparameters on a split of the training data. Those given as settings stay. */
export async function tune(
  { ratings }: RatingSet,
  settings: TrainSettings,
  progress: Progress,
): Promise<Tuning> {
  const withGiven = (found: Hyperparameters): Hyperparameters => ({
    ...found,
    ratingPenalty: settings.ratingPenalty ?? found.ratingPenalty,
    rankerPenalty: settings.rankerPenalty ?? found.rankerPenalty,
  });
  const validation = settings.tune && validationOf(ratings, seededRandom(settings.seed + 1));
  if (!validation) return { chosen: withGiven(defaultsFor(ratings)), quality: {} };

  return progress.stage('tuning', async (advance) => {
    let trials = 0;
    const tried = (): void => advance(Math.min(++trials / USUAL_TRIALS, 0.99));
    const start = defaultsFor(validation.set.ratings);
    // The other solver would reach the same choice, hundreds of times more slowly.
    const quick = { ...settings, solver: 'native' as const };
    const forRatings = await tuneRatingFactors(validation, start, quick, tried);
    const forLists = await tuneRanker(validation, start, quick, tried);
    return {
      chosen: withGiven({
        ...forRatings.chosen,
        ...grownBy(forLists.chosen, 1 / validation.share),
      }),
      quality: { ...forRatings.quality, ...forLists.quality },
    };
  });
}
