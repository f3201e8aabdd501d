import { silentProgress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import { dot } from '../../arrays.js';
import { type Factorisation, grown, safePenalty, USUAL_SIZE } from '../../factors/settings.js';
import type { Fit, FitContext } from '../../fitting/fit-context.js';
import type { FitEngine } from '../../fitting/fit-engine.js';
import { MemoryEvents } from '../../fitting/memory-events.js';
import type { WarmStart } from '../../fitting/warm-start.js';
import { seenCountsOf } from '../../ratings/ratings.js';
import { fixedBlend } from './blend/fit-blend.js';
import { type Holdout, holdOut } from './blend/holdout.js';
import { type BlendedSources, keepingBlend, lowRankStart } from './blend/keep.js';
import { canLearnFrom, learnBlend } from './blend/learn.js';
import { fallbackWarning } from './blend/verdict.js';
import { inputLayout } from './blend-inputs.js';
import { featuresFor } from './features.js';
import type { Sources, TrainedRanker } from './part.js';
import { type RankerSettings, type SourceName } from './settings.js';
import { easePenalty, fitSources } from './sources/fit-sources.js';
import { fromContent, NO_CONTENT } from './sources/from-content.js';

/** On a validation split of ML-10M, six leave the factors' own nDCG 2% short. */
export const IMPLICIT_ITERATIONS = 10;
/** On data of this size iterations are dear, and with an order further ones add next to nothing. */
const FEWER_ITERATIONS = { events: 20_000_000, ordered: 3, unordered: 6 };
const NEEDS_NO_EVENTS: readonly SourceName[] = ['content'];
/** With fewer held-out lists, the blend is neither learnt nor measured. */
const LEAST_JUDGED = 20;
/** Up to this many events, the held-out ones matter, so the sources are fitted again with them. */
const MOST_REFITTED = 3_000_000;

/**
 * The confidence of implicit ALS: a seen movie counts 1 + alpha times as much as an unseen one. It
 * grows with the effective number of movies, and falls with the events per user.
 */
function alphaFor(ratings: FitEngine['ratings']): number {
  const [{ columns, userIds }, counts] = [ratings, seenCountsOf(ratings)];
  if (columns.length === 0) return 0;
  const moviesInUse = columns.length ** 2 / dot(counts, counts);
  return Number((3 * Math.sqrt((moviesInUse * userIds.length) / columns.length)).toPrecision(3));
}

export function implicitFactorisation(
  { penaltyLaws, ratings }: FitEngine,
  { rank, solver, iterations: given, rankerPenalty }: RankerSettings,
  { seed, threads }: Pick<FitContext, 'seed' | 'threads'>,
): Factorisation {
  const { events, ordered, unordered } = FEWER_ITERATIONS;
  const fewer = ratings.ranks ? ordered : unordered;
  const iterations = given ?? (ratings.columns.length > events ? fewer : IMPLICIT_ITERATIONS);
  const { start, growth, exponent } = penaltyLaws.implicit;
  const penalty = safePenalty(
    rankerPenalty ?? grown(start, ratings.columns.length / USUAL_SIZE, growth),
  );
  const objective = {
    mean: 0,
    alpha: alphaFor(ratings),
    penalty,
    penaltyExponent: exponent,
    biasPenalty: 0,
  };
  return { rank, solver, iterations, seed, threads, objective, mayStopEarly: given === undefined };
}

/** Hides some events, fits the sources to the rest, and teaches the blend to find what was hidden. */
export async function fitRanker(
  context: FitContext,
  settings: RankerSettings,
): Promise<Fit<TrainedRanker>> {
  const { engine, warm, progress, seed, threads, reserved = new Map() } = context;
  const size = engine.ratings.columns.length;
  const uses = (source: SourceName): boolean =>
    !settings.withoutSources.includes(source) && (size > 0 || NEEDS_NO_EVENTS.includes(source));
  const random = seededRandom(seed + 2);
  const plan = {
    ...(uses('content') ? await fromContent(context) : NO_CONTENT),
    hasOrder: engine.ratings.ranks !== null,
    uses,
    factorisation: implicitFactorisation(engine, settings, context),
  };
  let held: Promise<Holdout> | undefined;
  const heldOut = (): Promise<Holdout> =>
    (held ??= progress.stage('holding out', async () => {
      const holdout = await holdOut(engine, random, reserved);
      if (holdout.fallbackShare > 0.5) progress.warn(fallbackWarning(holdout.fallbackShare));
      return holdout;
    }));

  const fitToAll = async (from?: WarmStart): Promise<Sources> =>
    fitSources(
      await engine.events(reserved),
      from?.hasSameMovies ? undefined : (await heldOut()).histories.all,
      {
        ...plan,
        factorisation: { ...plan.factorisation, start: from && lowRankStart(from, settings.rank) },
        warm: from?.isIncremental ? from : undefined,
      },
      progress,
    );
  const fitAfresh = async (): Promise<BlendedSources> => {
    const holdout = await heldOut();
    const { hidden, histories } = holdout;
    const fitsOnce = canLearnFrom(holdout) && size > MOST_REFITTED;
    // Data that is fitted twice is small, so its second fit needs no cluster.
    const fitWithout = (): Promise<Sources> =>
      progress.stage('sources for the blend', async () =>
        fitSources(
          await MemoryEvents.of(engine, hidden, threads),
          histories.known,
          { ...plan, factorisation: { ...plan.factorisation, solver: 'native' } },
          silentProgress,
        ),
      );
    const sources = fitsOnce
      ? await fitSources(await engine.events(hidden), histories.known, plan, progress)
      : await fitToAll();
    const learnt =
      holdout.examples.length >= LEAST_JUDGED
        ? await learnBlend(fitsOnce ? sources : await fitWithout(), holdout, context, random)
        : { blend: fixedBlend(inputLayout(sources, featuresFor(sources))), lists: 0, quality: {} };
    return { ...learnt, sources, learntOn: size };
  };
  const kept = warm && (await keepingBlend(warm, size, () => fitToAll(warm)));
  const { sources, blend, lists, quality, learntOn } = kept ?? (await fitAfresh());

  const { rank, solver, iterations, objective } = plan.factorisation;
  const features = featuresFor(sources).map(({ name, weight }) => ({
    name,
    ...(weight !== undefined && { weight }),
  }));
  return {
    stored: { ...sources, usesContent: uses('content'), isLearnt: lists > 0, features, blend },
    settings: {
      rank,
      solver,
      rankerIterations: iterations,
      rankerPenalty: settings.rankerPenalty ?? objective.penalty,
      alpha: objective.alpha,
      easePenalty: easePenalty(size),
      blendWeights: lists > 0 ? 'learnt' : 'fixed',
      blendLists: lists,
      blendEvents: learntOn,
      ...(settings.withoutSources.length > 0 && { withoutSources: settings.withoutSources.join() }),
    },
    quality,
  };
}
