import { epochNow } from '../../common/epoch-now.js';
import type { AlgorithmName } from '../algorithms/index.js';
import type { Id } from '../ids.js';
import { armOf, type ArmSettings, armTag } from '../insights/experiments.js';
import { newRecommendationId } from '../insights/recommendation-id.js';
import type { Model } from '../model.js';

export interface PlacementQuery {
  readonly userId?: Id;
  /** Where the list is shown. Each route has a default. */
  readonly placement?: string;
}

/** What every list of titles says of itself. */
export interface Placed {
  /** For the events that this list leads to. */
  readonly recommendationId: string;
  readonly experiment?: { readonly name: string; readonly arm: string };
}

export interface Placement {
  /** Those of the user's arm, which take the place of the request's. */
  readonly settings?: Omit<ArmSettings, 'algorithm'> & { readonly algorithm?: AlgorithmName };
  readonly experiment: Placed['experiment'];
  /** `maker` is the algorithm, or else the kind of list. */
  stamp(maker: string): Placed;
}

/** If an experiment runs there, the user enters it now, whatever becomes of the list. Any later test could depend on the arm. */
export function placementOf(
  { experiments, scorers }: Model,
  { userId, placement: given }: PlacementQuery,
  usual: string,
): Placement {
  const placement = given ?? usual;
  const running = userId === undefined ? undefined : experiments.runningAt(placement);
  if (!running || userId === undefined)
    return {
      experiment: undefined,
      stamp: (algorithm) => ({ recommendationId: newRecommendationId({ algorithm, placement }) }),
    };
  experiments.enter(running, userId, epochNow());
  const arm = armOf(running, userId);
  const { algorithm: name, ...others } = running.arms[arm].settings;
  // A later model may lack it, and its users must still get lists.
  const algorithm = scorers.loaded.find((one) => one.algorithm.name === name)?.algorithm.name;
  const experiment = { name: running.name, arm: running.arms[arm].name };
  return {
    settings: { ...others, ...(algorithm && { algorithm }) },
    experiment,
    stamp: (maker) => ({
      recommendationId: newRecommendationId({ algorithm: maker, placement }, armTag(running, arm)),
      experiment,
    }),
  };
}

/** For a list that no arm's settings change. */
export function placedList<Item>(
  model: Model,
  query: PlacementQuery,
  [maker, usual]: readonly [maker: string, placement: string],
  items: readonly Item[],
): Placed & { readonly items: readonly Item[] } {
  return { ...placementOf(model, query, usual).stamp(maker), items };
}
