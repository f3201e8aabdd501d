import type { TrainSettings } from './settings.js';

/** A row of n ratings has the penalty λ·n^exponent. */
export interface PenaltyLaw {
  readonly exponent: number;
  /** Where the search for λ starts: for five stars, and 100,000 ratings. */
  readonly start: number;
}

interface PenaltyLaws {
  readonly ratings: PenaltyLaw;
  /** The best λ rises about as this power of the number of ratings. */
  readonly ranker: PenaltyLaw & { readonly growth: number };
}

/** MLlib knows only λ·n. Tuning and fold-in follow the law of the engine that fits the factors. */
export const PENALTY_LAWS: Record<TrainSettings['engine'], PenaltyLaws> = {
  duckdb: {
    ratings: { exponent: 0.6, start: 0.75 },
    ranker: { exponent: 0, start: 60, growth: 0.4 },
  },
  spark: {
    ratings: { exponent: 1, start: 0.12 },
    ranker: { exponent: 1, start: 0.5, growth: 0 },
  },
};
