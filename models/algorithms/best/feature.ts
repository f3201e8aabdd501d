import type { Catalogue } from '../../catalogue/catalogue.js';
import type { History } from '../../ratings/history.js';
import type { TrainedRatings } from '../../ratings/ratings.js';
import type { Trend } from '../../trend/trend.js';
import type { HistoryLikeness } from './described/history-likeness.js';
import type { Sources } from './part.js';
import type { WeightedEvents } from './weigh-history.js';

/** What a feature may read of the model. While the blend learns, it lacks the held-out events. */
export interface ModelContext {
  readonly sources: Sources;
  readonly catalogue: Catalogue;
  readonly totals: Pick<TrainedRatings, 'scale' | 'mean' | 'movieCounts' | 'movieSums'>;
  /** Undefined where the data has no times, or the trend was left out. */
  readonly trend: Trend | undefined;
  /** Undefined where the catalogue has no descriptions or people, or the content was left out. */
  readonly likeness: HistoryLikeness | undefined;
  /** By movie: ln(1 + its number of events). */
  readonly logPopularity: Float32Array;
}

/** What a feature may read of one list. */
export interface ListContext {
  readonly history: History;
  /** The part of the history that the sources read, latest first. */
  readonly events: WeightedEvents;
  /** When the list is wanted, in days from the epoch, but no later than the trend's last busy day. */
  readonly day: number;
  /** The seconds since the latest event. */
  readonly idle: number;
  readonly startsVisit: boolean;
  /** By movie and decay rate. */
  readonly trendCounts: Float64Array | undefined;
  /** The weighted sum of the sources' scores, by which candidates are picked. */
  readonly sourceTotal: (movie: number) => number;
}

/**
 * Writes a value for each movie to `out`, which starts as zeros. NaN counts as 0. Each feature has its
 * own loop, because a call for each movie would slow every list by a tenth or more.
 */
export type WriteFeature = (out: Float32Array, list: ListContext, movies: Uint32Array) => void;

/** An input of the blend. `docs/extending.md` shows how to add one. */
export interface Feature {
  /** Models store it beside their weights, so a feature that changes its values needs a new name. */
  readonly name: string;
  readonly meaning: string;
  /** With this, the blend does not learn from the feature: it adds weight × value to the logit. */
  readonly weight?: number;
  /** A model without descriptions or people leaves it out, and spends no time on it. */
  readonly needsDescriptions?: boolean;
  /** Runs once for a model. The function that it returns runs for each list. */
  prepare(model: ModelContext): WriteFeature;
}
