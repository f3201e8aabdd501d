import { Ranker, type TrainedRanker } from './best.js';
import { listMetrics, type ListMetrics } from '../../fitting/metrics.js';
import { lineSearch } from '../../fitting/line-search.js';
import { fitImplicitFactors, type ImplicitPenalties } from '../../factors/implicit-als.js';
import { countMoviePairs, fitItemWeights, NO_WEIGHTS } from './ease.js';
import type { TrainSettings } from '../../../offline/train/settings.js';
import type { Validation } from '../../fitting/validation.js';

export interface RankerSettings extends ImplicitPenalties {
  readonly easePenalty: number;
  readonly blend: number;
}

/** Lists longer than the usual ten hold more hits, and so compare settings with less noise. */
const TUNING_LENGTH = 30;
const REPORTED_LENGTH = 10;
const BLENDS = [0.2, 0.35, 0.5, 0.65, 0.8, 0.9];

/** Chooses each half's settings by its own nDCG, and then their blend. */
export async function tuneRanker(
  { set, known, heldOut, rankedUsers }: Validation,
  start: RankerSettings,
  settings: TrainSettings,
  tried: () => void,
): Promise<{ chosen: RankerSettings; quality: ListMetrics }> {
  const { threads } = settings;
  const measure = (trained: TrainedRanker, count: number): Promise<ListMetrics> => {
    const ranker = new Ranker(trained, known.scale);
    tried();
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

  const scoreFactors = async (penalties: ImplicitPenalties): Promise<number> =>
    score({
      ...(await fitImplicitFactors(set, penalties, settings)),
      itemWeights: NO_WEIGHTS,
      blend: 0,
    });
  const penalty =
    settings.rankerPenalty ??
    (await lineSearch(start.rankerPenalty, 1.4, (value) =>
      scoreFactors({ ...start, rankerPenalty: value }),
    ));
  // More confidence calls for more penalty, so the two move together.
  const withConfidence = (confidence: number): ImplicitPenalties => ({
    alpha: Number(Math.max(confidence - 1, 0).toPrecision(3)),
    rankerPenalty:
      settings.rankerPenalty ?? penalty * Math.sqrt(Math.max(confidence, 1) / (1 + start.alpha)),
  });
  const penalties = withConfidence(
    await lineSearch(1 + start.alpha, 2, (value) => scoreFactors(withConfidence(value))),
  );
  const factors = await fitImplicitFactors(set, penalties, settings);

  const pairs = await countMoviePairs(set.ratings, threads);
  const easePenalty = await lineSearch(start.easePenalty, 2, async (value) =>
    score({ ...factors, itemWeights: await fitItemWeights(pairs, value, threads), blend: 1 }),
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
