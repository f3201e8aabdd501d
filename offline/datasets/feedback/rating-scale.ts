import { InputError } from '../../../common/input-error.js';
import { isWatch, KIND } from '../../../models/events/seen.js';
import { asWritten, isLike, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Dataset } from '../dataset.js';

export interface ScaleSettings {
  readonly ratingScale?: readonly number[];
  readonly likeAbove?: number;
}

/** The scale of the files' ratings, which must be loaded. */
export async function scaleOfFiles(
  dataset: Dataset,
  { ratingScale, likeAbove }: ScaleSettings,
  warn: (message: string) => void,
): Promise<RatingScale> {
  const [ends] = await dataset.rows<{ least?: number | null; most?: number | null }>(
    'SELECT min(rating) AS least, max(rating) AS most FROM ratings',
  );
  const found = dataset.has('events')
    ? await dataset.rows<{ kind: number }>('SELECT DISTINCT kind FROM events')
    : [];
  const kinds = found.map(({ kind }) => kind);
  const [least, most] = [ends.least, ends.most].map((end) => asWritten(Math.fround(end ?? NaN)));
  const hasStars = !Number.isNaN(least);
  if (!hasStars && kinds.length === 0) throw new InputError(`${dataset.name} has no ratings.`);
  const [low, high] = ratingScale ?? (hasStars ? [Math.min(1, least), Math.max(5, most)] : [1, 5]);
  const scale = { low, high, likeAbove: likeAbove ?? asWritten(0.8 * high) };
  // With neither stars nor thumbs, nobody would have a profile, and no movie an audience.
  if (!hasStars) return kinds.every(isWatch) ? { ...scale, watchesAreLikes: true } : scale;
  if (least < low || most > high) {
    throw new InputError(
      `The ratings run from ${least} to ${most}, outside --rating-scale ${low},${high}.`,
    );
  }
  if (!isLike(Math.fround(most), scale) && !kinds.includes(KIND.like)) {
    warn(
      `No rating is above ${scale.likeAbove}, so nobody likes anything. If the scale is not ` +
        `${low} to ${high}, give it, such as --rating-scale 0,1.`,
    );
  }
  return scale;
}
