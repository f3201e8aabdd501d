import { z } from 'zod';
import { pooled } from '../../kernels/index.js';
import { isFinished, isUnfinished, KIND, PARTLY, REWATCHED } from '../events/seen.js';
import { SHARE } from '../events/viewing.js';
import { QueryError } from '../query-error.js';

/** A rating above `likeAbove` is a like. */
export const scaleSchema = z.object({
  low: z.number(),
  high: z.number(),
  likeAbove: z.number(),
  watchesAreLikes: z
    .boolean()
    .optional()
    .describe('Set where the files had neither stars nor thumbs'),
});

export type RatingScale = Readonly<z.output<typeof scaleSchema>>;

/** A setting that gives the two ends of a scale. */
export const scaleEnds = z
  .tuple([z.number(), z.number()], 'Expected LOW,HIGH, such as 0.5,5')
  .refine(([low, high]) => low < high, 'the low end must be below the high end')
  .optional();

export function clampToScale(rating: number, scale: RatingScale): number {
  return Math.min(Math.max(rating, scale.low), scale.high);
}

/** Ratings are held as float32, so the threshold is rounded as they are. */
export function isLike(rating: number, scale: RatingScale, kind: number = KIND.rate): boolean {
  return kind === KIND.rate
    ? rating > Math.fround(scale.likeAbove)
    : kind === KIND.like || (scale.watchesAreLikes === true && isFinished(kind));
}

/** A float32 rating as it was written: 3.7, not 3.700000047. */
export function asWritten(rating: number): number {
  return Number(rating.toPrecision(7));
}

/** `field` names the one at a position. An entry with no stars passes. */
export function checkStars(
  stars: readonly (number | undefined)[],
  { low, high }: RatingScale,
  field: (at: number) => string,
): void {
  const at = stars.findIndex((value) => value !== undefined && !(value >= low && value <= high));
  if (at >= 0) {
    throw new QueryError(
      'invalid',
      field(at),
      `${stars[at]} is outside the scale, ${low} to ${high}`,
    );
  }
}

const PULL_OF_KIND = {
  [KIND.like]: 1,
  [KIND.dislike]: 0,
  [KIND.watch]: 1,
  [KIND.click]: 0.25,
} as Record<number, number>;

/** An unfinished movie pulls from as little as a click to as much as a watch. Each doubling of the views adds a half. */
function pullOfWatch(kind: number): number {
  if (!isUnfinished(kind)) return 1 + (kind - REWATCHED) / 2;
  const way = Math.max((kind - PARTLY) / 100 - SHARE.started, 0) / (SHARE.finished - SHARE.started);
  return PULL_OF_KIND[KIND.click] * (1 - way) + way;
}

/**
 * How strongly each rating pulls in similar movies: not at all at the foot of the scale, rising to
 * fully at its middle. On five stars, one gives 0, two give 0.5, and three or more give 1.
 */
export function pullStrengths(
  ratings: Float32Array,
  { low, high }: RatingScale,
  kinds?: Uint16Array | null,
): Float32Array {
  const foot = Math.max(low, high / 5);
  const strengths = pooled(Float32Array, ratings.length);
  for (let i = 0; i < ratings.length; i++) {
    strengths[i] = kinds?.[i]
      ? (PULL_OF_KIND[kinds[i]] ?? pullOfWatch(kinds[i]))
      : Math.min(Math.max((2 * (ratings[i] - foot)) / (high - foot), 0), 1);
  }
  return strengths;
}
