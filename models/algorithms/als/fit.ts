import type { RatingFactors } from '../../factors/rating-als.js';
import {
  type Factorisation,
  type FactorSettings,
  grown,
  safePenalty,
  USUAL_SIZE,
} from '../../factors/settings.js';
import type { Fit, FitContext } from '../../fitting/fit-context.js';
import { lineSearch } from '../../fitting/line-search.js';
import { errorMetrics, type ErrorMetrics } from '../../fitting/metrics.js';
import { starCountOf } from '../../ratings/ratings.js';
import { AlsScorer } from './scorer.js';

export const RATING_ITERATIONS = 10;
const BIAS_PENALTY = 4;
/** About as many trials as a search takes, for its progress bar. */
const USUAL_TRIALS = 9;

/** Chooses the two penalties by RMSE on the validation split, and then fits on everything. */
export async function fitAls(
  context: FitContext,
  settings: FactorSettings & { ratingPenalty?: number },
): Promise<Fit<RatingFactors>> {
  const { engine, progress, seed, threads } = context;
  const { rank, solver, iterations = RATING_ITERATIONS } = settings;
  const { exponent, start, growth } = engine.penaltyLaws.ratings;
  const jobOf = (mean: number, penalty: number, biasPenalty: number): Factorisation => ({
    ...{ rank, solver, iterations, seed, threads },
    objective: {
      mean,
      alpha: 0,
      penalty: safePenalty(penalty),
      penaltyExponent: exponent,
      biasPenalty,
    },
  });

  const validation = await context.validation();
  const { mean, scale } = engine.ratings;
  const size = starCountOf(engine.ratings);
  const tunedOn = validation?.engine.ratings.columns.length ?? size;
  // The best penalty of factors is proportional to the size of the ratings.
  let penalty = grown((start * scale.high) / 5, tunedOn / USUAL_SIZE, growth);
  let biasPenalty = BIAS_PENALTY;
  const quality =
    validation &&
    (await progress.stage('tuning ALS on ratings', async (advance) => {
      const { known, heldOut } = validation;
      let trials = 0;
      const measure = async (tried: number, triedBias: number): Promise<ErrorMetrics> => {
        // The other solver would reach the same choice, hundreds of times more slowly.
        const job = { ...jobOf(known.trained.mean, tried, triedBias), solver: 'native' as const };
        const factors = await validation.engine.factoriseRatings(job);
        advance(Math.min(++trials / USUAL_TRIALS, 0.99));
        return errorMetrics(new AlsScorer(factors, scale), known, heldOut);
      };
      penalty =
        settings.ratingPenalty ??
        (await lineSearch(penalty, 1.25, async (one) => -(await measure(one, biasPenalty)).rmse));
      biasPenalty = await lineSearch(
        biasPenalty,
        2.5,
        async (one) => -(await measure(penalty, one)).rmse,
      );
      return { ...(await measure(penalty, biasPenalty)) };
    }));

  const ratingPenalty = settings.ratingPenalty ?? grown(penalty, size / tunedOn || 1, growth);
  const stored = await progress.stage('ALS on ratings', (advance) =>
    engine.factoriseRatings(jobOf(mean, ratingPenalty, biasPenalty), advance),
  );
  return { stored, settings: { rank, solver, iterations, ratingPenalty, biasPenalty }, quality };
}
