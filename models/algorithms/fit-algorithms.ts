import { InputError } from '../../common/input-error.js';
import type { Progress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { type AlgorithmName, ALGORITHMS } from './index.js';
import type { Fit, FitContext } from '../fitting/fit-context.js';
import { MOST_RATINGS, type Validation, validationOf } from '../fitting/validation.js';
import { starCountOf } from '../ratings/ratings.js';
import { NewParts } from '../store/part-files.js';
import { fitTrend } from '../trend/fit-trend.js';
import { trendPart } from '../trend/trend.js';

export type FittedAlgorithms = Required<Omit<Fit<unknown>, 'stored'>> & { parts: NewParts };

export function fitContextOf(
  data: Pick<
    FitContext,
    'engine' | 'catalogue' | 'tagVectors' | 'content' | 'warm' | 'reserved' | 'endOfFiles'
  >,
  { seed, threads, tune }: { seed: number; threads: number; tune: boolean },
  progress: Progress,
): FitContext {
  const split = async (): Promise<Validation | undefined> =>
    tune
      ? validationOf(await data.engine.sample(MOST_RATINGS, seed), seededRandom(seed + 1), threads)
      : undefined;
  let validation: ReturnType<typeof split> | undefined;
  return { ...data, progress, seed, threads, validation: () => (validation ??= split()) };
}

/** Fits the trend, and the algorithms that were asked for. Training, evaluation and refitting share this. */
export async function fitAlgorithms(
  context: FitContext,
  settings: Record<string, unknown> & { readonly algorithms?: readonly AlgorithmName[] },
): Promise<FittedAlgorithms> {
  const fitted = { parts: new NewParts(), settings: {}, quality: {} };
  const { engine, endOfFiles, progress } = context;
  const trend = await progress.stage('trend', () => fitTrend(engine, new Map(), { endOfFiles }));
  if (trend) fitted.parts.add(trendPart, trend);
  for (const algorithm of ALGORITHMS) {
    if (settings.algorithms && !settings.algorithms.includes(algorithm.name)) continue;
    if (algorithm.predictsRatings && starCountOf(engine.ratings) === 0) {
      if (settings.algorithms && engine.ratings.columns.length > 0)
        throw new InputError(
          `The ${algorithm.name} algorithm needs star ratings, and this data has none.`,
        );
      continue;
    }
    const fit = await algorithm.fit?.(context, settings);
    if (!fit || !algorithm.part) continue;
    fitted.parts.add(algorithm.part, fit.stored);
    Object.assign(fitted.settings, fit.settings);
    Object.assign(fitted.quality, fit.quality);
  }
  return fitted;
}
