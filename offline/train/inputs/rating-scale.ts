import { InputError } from '../../../common/input-error.js';
import { asWritten, isLike, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Progress } from '../../../common/progress.js';
import type { TrainSettings } from '../settings.js';

export function ratingScaleOf(
  values: Float32Array,
  { ratingScale, likeAbove }: Pick<TrainSettings, 'ratingScale' | 'likeAbove'>,
  progress: Progress,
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
  const scale = { low, high, likeAbove: likeAbove ?? asWritten(0.8 * high) };
  if (!isLike(Math.fround(most), scale)) {
    progress.warn(
      `No rating is above ${scale.likeAbove}, so nobody likes anything. If the scale is not ` +
        `${low} to ${high}, give it, such as --rating-scale 0,1.`,
    );
  }
  return scale;
}

/** A log cannot be corrected as a file can, so a rating from a wider scale does not stop the run. */
export function warnOfLoggedStars(
  stars: readonly number[],
  { low, high }: RatingScale,
  progress: Progress,
): void {
  const outside = stars.filter((value) => value < low || value > high).length;
  if (outside === 0) return;
  progress.warn(
    `The log has ratings outside the scale, ${low} to ${high}: ${outside}. Each counts as the nearer end.`,
  );
}

/** Of the files' `ratings`, by a query that gives their least and greatest. */
export function scaleOfEnds(
  ends: readonly (number | null)[],
  name: string,
  ...rest: [Parameters<typeof ratingScaleOf>[1], Progress]
): RatingScale {
  if (ends.includes(null)) throw new InputError(`${name} has no ratings.`);
  return ratingScaleOf(Float32Array.from(ends, Number), ...rest);
}
