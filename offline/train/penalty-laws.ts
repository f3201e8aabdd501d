import type { TrainSettings } from './settings.js';

/** A row of n ratings has the penalty λ·n^exponent. */
interface PenaltyLaw {
  readonly exponent: number;
  /** Where the search for λ starts: for five stars, and 100,000 ratings. */
  readonly start: number;
  /** The best λ goes about as this power of the number of ratings. */
  readonly growth: number;
}

/** MLlib knows only λ·n. Tuning and fold-in follow the law of the engine that fits the factors. */
export const PENALTY_LAWS: Record<
  TrainSettings['engine'],
  Record<'ratings' | 'ranker', PenaltyLaw>
> = {
  duckdb: {
    ratings: { exponent: 0.6, start: 0.75, growth: 0 },
    ranker: { exponent: 0, start: 60, growth: 0.4 },
  },
  spark: {
    ratings: { exponent: 1, start: 0.12, growth: -0.2 },
    ranker: { exponent: 1, start: 0.5, growth: 0 },
  },
};
