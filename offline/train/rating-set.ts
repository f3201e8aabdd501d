import type { Id } from '../../models/ids.js';
import { InputError } from '../../common/input-error.js';
import { meanRating } from '../../models/ratings/history.js';
import { asWritten, isLike, type RatingScale } from '../../models/ratings/rating-scale.js';
import type { RatingMatrix, TrainedRatings } from '../../models/ratings/ratings.js';
import type { Progress } from '../../common/progress.js';
import { type MovieRows, transpose } from '../../models/ratings/rating-matrix.js';
import type { TrainSettings } from './settings.js';

/** The ratings to fit, by user and by movie. */
export interface RatingSet {
  readonly ratings: TrainedRatings;
  readonly byMovie: MovieRows;
}

export interface RatingFrame {
  readonly userIds: readonly Id[];
  readonly movieIds: readonly Id[];
  readonly scale: RatingScale;
}

export function ratingScaleOf(
  values: Float32Array,
  { ratingScale, likeAbove }: Pick<TrainSettings, 'ratingScale' | 'likeAbove'>,
): RatingScale {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  [least, most] = [asWritten(least), asWritten(most)];
  const [low, high] = ratingScale ?? [Math.min(1, least), Math.max(5, most)];
  if (least < low || most > high) {
    throw new InputError(
      `The ratings run from ${least} to ${most}, outside --rating-scale ${low},${high}.`,
    );
  }
  return { low, high, likeAbove: likeAbove ?? asWritten(0.8 * high) };
}

export function warnIfNothingIsLiked(
  values: Float32Array,
  scale: RatingScale,
  progress: Progress,
): void {
  if (values.some((rating) => isLike(rating, scale))) return;
  progress.warn(
    `No rating is above ${scale.likeAbove}, so nobody likes anything. If the scale is not ` +
      `${scale.low} to ${scale.high}, give it, such as --rating-scale 0,1.`,
  );
}

export function movieTotalsOf(
  { columns, values }: RatingMatrix,
  movieCount: number,
): Pick<TrainedRatings, 'movieCounts' | 'movieSums'> {
  const movieCounts = new Float64Array(movieCount);
  const movieSums = new Float64Array(movieCount);
  for (let at = 0; at < columns.length; at++) {
    movieCounts[columns[at]]++;
    movieSums[columns[at]] += values[at];
  }
  return { movieCounts, movieSums };
}

export function ratingSetOf(
  matrix: RatingMatrix,
  { userIds, movieIds, scale }: RatingFrame,
): RatingSet {
  const { offsets, columns, values, times } = matrix;
  const mean = meanRating(values);
  return {
    ratings: {
      userIds,
      movieIds,
      scale,
      mean,
      offsets,
      columns,
      values,
      times,
      ...movieTotalsOf(matrix, movieIds.length),
    },
    byMovie: transpose(matrix, movieIds.length),
  };
}
