import { strideFor } from '../../../kernels/index.js';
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
import { ratingFactorsPart } from './part.js';
import { AlsScorer } from './scorer.js';

export const RATING_ITERATIONS = 10;
const BIAS_PENALTY = 4;
const SHORT_TRIAL = 6;
/** Beyond this many ratings, tuning is brief and the fit starts on a sample. That costs about 0.3% of RMSE. */
const LARGE_DATA = 20_000_000;
const SAMPLE_STEP = 16;
/** A warm fit keeps the penalties until the ratings have grown or shrunk by this factor since they were tuned. */
const MOST_GROWTH = 1.25;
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
    mayStopEarly: settings.iterations === undefined,
    objective: {
      mean,
      alpha: 0,
      penalty: safePenalty(penalty),
      penaltyExponent: exponent,
      biasPenalty,
    },
  });

  const { mean, scale } = engine.ratings;
  const [{ warm }, size] = [context, starCountOf(engine.ratings)];
  const sizeAtTuning = Number(warm?.settings.ratingsAtTuning ?? size);
  const fitAll = async (
    ratingPenalty: number,
    biasPenalty: number,
    start?: Factorisation['start'],
  ): Promise<Fit<RatingFactors>> => ({
    stored: await progress.stage('ALS on ratings', (advance) =>
      engine.factoriseRatings(
        {
          ...jobOf(mean, ratingPenalty, biasPenalty),
          start,
          sampleStep: size > LARGE_DATA ? SAMPLE_STEP : undefined,
        },
        advance,
      ),
    ),
    settings: {
      rank,
      solver,
      iterations,
      ratingPenalty,
      biasPenalty,
      ratingsAtTuning: start ? sizeAtTuning : size,
    },
  });

  const hasOutgrown = Math.max(size / sizeAtTuning, sizeAtTuning / size) > MOST_GROWTH;
  const earlier = hasOutgrown ? undefined : warm?.open(ratingFactorsPart);
  if (warm && earlier?.objective.penaltyExponent === exponent && warm.settings.rank === rank) {
    const { movieFactors, movieBiases, userFactors, userBiases, objective } = earlier;
    const fit = await fitAll(settings.ratingPenalty ?? objective.penalty, objective.biasPenalty, {
      factors: warm.byMovie(movieFactors, strideFor(rank)),
      biases: warm.byMovie(movieBiases, 1),
      ...(warm.hasLostNothing && {
        users: {
          factors: warm.byUser(userFactors, strideFor(rank)),
          biases: warm.byUser(userBiases, 1),
        },
      }),
    });
    return { ...fit, quality: warm.qualityOf('rmse', 'mae') };
  }

  const validation = await context.validation();
  const tunedOn = validation?.engine.ratings.columns.length ?? size;
  // The best penalty of factors is proportional to the size of the ratings.
  let penalty = grown((start * scale.high) / 5, tunedOn / USUAL_SIZE, growth);
  let biasPenalty = BIAS_PENALTY;
  const quality =
    validation &&
    (await progress.stage('tuning ALS on ratings', async (advance) => {
      const { known, heldOut } = validation;
      // On large data the choice matters little, so the trials are short and only for one penalty.
      const isLarge = size > LARGE_DATA;
      const trial = {
        solver: 'native' as const,
        iterations: isLarge ? Math.min(iterations, SHORT_TRIAL) : iterations,
      };
      const trials: ErrorMetrics[] = [];
      const measure = async (tried: number, triedBias: number): Promise<ErrorMetrics> => {
        // The other solver would reach the same choice, hundreds of times more slowly.
        const factors = await validation.engine.factoriseRatings({
          ...jobOf(known.trained.mean, tried, triedBias),
          ...trial,
        });
        trials.push(errorMetrics(new AlsScorer(factors, known.trained), known, heldOut));
        advance(Math.min(trials.length / USUAL_TRIALS, 0.99));
        return trials[trials.length - 1];
      };
      penalty =
        settings.ratingPenalty ??
        (await lineSearch(penalty, 1.25, async (one) => -(await measure(one, biasPenalty)).rmse));
      if (isLarge && trials.length > 0) return { ...trials.sort((a, b) => a.rmse - b.rmse)[0] };
      if (!isLarge)
        biasPenalty = await lineSearch(
          biasPenalty,
          2.5,
          async (one) => -(await measure(penalty, one)).rmse,
        );
      return { ...(await measure(penalty, biasPenalty)) };
    }));

  const ratingPenalty = settings.ratingPenalty ?? grown(penalty, size / tunedOn || 1, growth);
  return { ...(await fitAll(ratingPenalty, biasPenalty)), quality };
}
