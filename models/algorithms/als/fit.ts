import { RatingFactors } from './als.js';
import { errorMetrics, type ErrorMetrics } from '../../fitting/metrics.js';
import { lineSearch } from '../../fitting/line-search.js';
import { fitRatingFactors, type RatingPenalties } from '../../factors/rating-als.js';
import type { TrainSettings } from '../../../offline/train/settings.js';
import type { Validation } from '../../fitting/validation.js';

/** Chooses the penalties by RMSE. */
export async function tuneRatingFactors(
  { set, known, heldOut }: Validation,
  start: RatingPenalties,
  settings: TrainSettings,
  tried: () => void,
): Promise<{ chosen: RatingPenalties; quality: ErrorMetrics }> {
  const measure = async (penalties: RatingPenalties): Promise<ErrorMetrics> => {
    const factors = await fitRatingFactors(set, penalties, settings);
    tried();
    return errorMetrics(new RatingFactors(factors, known.scale), known, heldOut);
  };
  const ratingPenalty =
    settings.ratingPenalty ??
    (await lineSearch(
      start.ratingPenalty,
      1.25,
      async (value) => -(await measure({ ...start, ratingPenalty: value })).rmse,
    ));
  const biasPenalty = await lineSearch(
    start.biasPenalty,
    2.5,
    async (value) => -(await measure({ ratingPenalty, biasPenalty: value })).rmse,
  );
  const chosen = { ratingPenalty, biasPenalty };
  return { chosen, quality: await measure(chosen) };
}
