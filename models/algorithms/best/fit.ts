import type { Advance } from '../../../common/progress.js';
import {
  type Factorisation,
  type FactorSettings,
  grown,
  safePenalty,
  USUAL_SIZE,
} from '../../factors/settings.js';
import type { Fit, FitContext } from '../../fitting/fit-context.js';
import { lineSearch } from '../../fitting/line-search.js';
import { listMetrics, type ListMetrics } from '../../fitting/metrics.js';
import type { Validation } from '../../fitting/validation.js';
import { countMoviePairs, fitItemWeights, NO_WEIGHTS } from './ease.js';
import { Ranker, type TrainedRanker } from './scorer.js';

export const IMPLICIT_ITERATIONS = 6;
/** As `PenaltyLaw.growth`, for EASE's penalty. */
const EASE_GROWTH = 0.4;
/** Lists longer than the usual ten hold more hits, and so compare settings with less noise. */
const TUNING_LENGTH = 30;
const REPORTED_LENGTH = 10;
const BLENDS = [0.2, 0.35, 0.5, 0.65, 0.8, 0.9];
/** About as many trials as a search takes, for its progress bar. */
const USUAL_TRIALS = 17;

/** A rated movie counts 1 + `alpha` times as much as one that is not. */
type Choice = Record<'rankerPenalty' | 'alpha' | 'easePenalty' | 'blend', number>;
type JobOf = (choice: Pick<Choice, 'rankerPenalty' | 'alpha'>) => Factorisation;

export async function fitRanker(
  context: FitContext,
  settings: FactorSettings & { rankerPenalty?: number },
): Promise<Fit<TrainedRanker>> {
  const { engine, progress, seed, threads } = context;
  const { rank, solver, iterations = IMPLICIT_ITERATIONS, rankerPenalty: given } = settings;
  const { exponent, start, growth } = engine.penaltyLaws.implicit;
  const jobOf: JobOf = ({ rankerPenalty, alpha }) => ({
    ...{ rank, solver, iterations, seed, threads },
    objective: {
      mean: 0,
      alpha,
      penalty: safePenalty(rankerPenalty),
      penaltyExponent: exponent,
      biasPenalty: 0,
    },
  });
  const grownBy = (choice: Choice, times: number): Choice => ({
    ...choice,
    rankerPenalty: given ?? grown(choice.rankerPenalty, times, growth),
    easePenalty: grown(choice.easePenalty, times, EASE_GROWTH),
  });

  const validation = await context.validation();
  const size = engine.ratings.columns.length;
  const tunedOn = validation?.engine.ratings.columns.length ?? size;
  const usual = { rankerPenalty: start, alpha: 10, easePenalty: 500, blend: 0.6 };
  const first = grownBy(usual, tunedOn / USUAL_SIZE);
  const tuned =
    validation &&
    (await progress.stage('tuning the ranker', (advance) =>
      tune(validation, first, given, jobOf, advance),
    ));
  const chosen = grownBy(tuned?.chosen ?? first, size / tunedOn);

  const factors = await progress.stage('implicit ALS', (advance) =>
    engine.factoriseImplicit(jobOf(chosen), advance),
  );
  const itemWeights = await progress.stage('EASE', async () =>
    fitItemWeights(await countMoviePairs(engine), chosen.easePenalty, threads),
  );
  return {
    stored: { ...factors, itemWeights, blend: chosen.blend },
    settings: { rank, solver, rankerIterations: iterations, ...chosen },
    quality: { ...tuned?.quality },
  };
}

/** Chooses each half's settings by its own nDCG, and then their blend. */
async function tune(
  { engine, known, heldOut, rankedUsers }: Validation,
  start: Choice,
  givenPenalty: number | undefined,
  jobOf: JobOf,
  advance: Advance,
): Promise<{ chosen: Choice; quality: ListMetrics }> {
  const { threads } = jobOf(start);
  let trials = 0;
  const measure = (trained: TrainedRanker, count: number): Promise<ListMetrics> => {
    const ranker = new Ranker(trained, known.scale, threads);
    advance(Math.min(++trials / USUAL_TRIALS, 0.99));
    return listMetrics(
      (history) => ranker.rank(history, { count }),
      count,
      known,
      heldOut,
      rankedUsers,
    );
  };
  const score = async (trained: TrainedRanker): Promise<number> =>
    (await measure(trained, TUNING_LENGTH)).ndcg;
  // The other solver would reach the same choice, hundreds of times more slowly.
  const factorsAlone = async (penalties: Parameters<JobOf>[0]): Promise<TrainedRanker> => ({
    ...(await engine.factoriseImplicit({ ...jobOf(penalties), solver: 'native' })),
    itemWeights: NO_WEIGHTS,
    blend: 0,
  });

  const penalty =
    givenPenalty ??
    (await lineSearch(start.rankerPenalty, 1.4, async (rankerPenalty) =>
      score(await factorsAlone({ ...start, rankerPenalty })),
    ));
  // More confidence calls for more penalty, so the two move together.
  const withConfidence = (confidence: number): Parameters<JobOf>[0] => ({
    alpha: Number(Math.max(confidence - 1, 0).toPrecision(3)),
    rankerPenalty: givenPenalty ?? penalty * Math.sqrt(Math.max(confidence, 1) / (1 + start.alpha)),
  });
  const penalties = withConfidence(
    await lineSearch(1 + start.alpha, 2, async (one) =>
      score(await factorsAlone(withConfidence(one))),
    ),
  );
  const factors = await factorsAlone(penalties);

  const pairs = await countMoviePairs(engine);
  const easePenalty = await lineSearch(start.easePenalty, 2, async (one) =>
    score({ ...factors, itemWeights: await fitItemWeights(pairs, one, threads), blend: 1 }),
  );
  const itemWeights = await fitItemWeights(pairs, easePenalty, threads);

  const scores: number[] = [];
  for (const blend of BLENDS) scores.push(await score({ ...factors, itemWeights, blend }));
  const blend = BLENDS[scores.indexOf(Math.max(...scores))];
  return {
    chosen: { ...penalties, easePenalty, blend },
    quality: await measure({ ...factors, itemWeights, blend }, REPORTED_LENGTH),
  };
}
