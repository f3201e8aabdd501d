import { InputError } from '../../../common/input-error.js';
import { isWatch, KIND } from '../../../models/events/seen.js';
import { asWritten, isLike, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Progress } from '../../../common/progress.js';
import type { EditableTables } from '../log/log-over-tables.js';
import type { TrainSettings } from '../settings.js';

export function ratingScaleOf(
  values: Float32Array,
  { ratingScale, likeAbove }: Pick<TrainSettings, 'ratingScale' | 'likeAbove'>,
  progress: Progress,
  kinds?: Uint16Array,
): RatingScale {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  if (least > most) {
    const [low, high] = ratingScale ?? [1, 5];
    // Or nobody would have a profile, and no movie an audience.
    const hasThumbs = kinds?.some((kind) => !isWatch(kind));
    return {
      low,
      high,
      likeAbove: likeAbove ?? asWritten(0.8 * high),
      ...(!hasThumbs && { watchesAreLikes: true }),
    };
  }
  [least, most] = [asWritten(least), asWritten(most)];
  const [low, high] = ratingScale ?? [Math.min(1, least), Math.max(5, most)];
  if (least < low || most > high) {
    throw new InputError(
      `The ratings run from ${least} to ${most}, outside --rating-scale ${low},${high}.`,
    );
  }
  const scale = { low, high, likeAbove: likeAbove ?? asWritten(0.8 * high) };
  if (!isLike(Math.fround(most), scale) && !kinds?.includes(KIND.like)) {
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

/** Of a data set whose ratings are loaded. */
export async function scaleOfFiles(
  { dataset, rows }: EditableTables,
  settings: Parameters<typeof ratingScaleOf>[1],
  progress: Progress,
): Promise<RatingScale> {
  const [ends] = await rows<{ least: number | null; most: number | null }>(
    'SELECT min(rating) AS least, max(rating) AS most FROM ratings',
  );
  if (dataset.has('events')) await dataset.load('events');
  const kinds = dataset.has('events')
    ? await rows<{ kind: number }>('SELECT DISTINCT kind FROM events')
    : [];
  if (ends.least === null && kinds.length === 0)
    throw new InputError(`${dataset.name} has no ratings.`);
  return ratingScaleOf(
    Float32Array.from([ends.least ?? NaN, ends.most ?? NaN]),
    settings,
    progress,
    Uint16Array.from(kinds, ({ kind }) => kind),
  );
}
