import { z } from 'zod';
import { QueryError } from '../query-error.js';

/** A rating above `likeAbove` is a like. */
export const scaleSchema = z.object({ low: z.number(), high: z.number(), likeAbove: z.number() });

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
export function isLike(rating: number, scale: RatingScale): boolean {
  return rating > Math.fround(scale.likeAbove);
}

/** A float32 rating as it was written: 3.7, not 3.700000047. */
export function asWritten(rating: number): number {
  return Number(rating.toPrecision(7));
}

export function checkRatings(
  ratings: readonly { readonly rating: number }[],
  { low, high }: RatingScale,
): void {
  const at = ratings.findIndex(({ rating }) => !(rating >= low && rating <= high));
  if (at >= 0) {
    const problem = `${ratings[at].rating} is outside the scale, ${low} to ${high}`;
    throw new QueryError('invalid', `ratings[${at}].rating`, problem);
  }
}

/**
 * How strongly each rating pulls in similar movies: not at all at the foot of the scale, rising to
 * fully at its middle. On five stars, one gives 0, two give 0.5, and three or more give 1.
 */
export function pullStrengths(ratings: Float32Array, { low, high }: RatingScale): Float32Array {
  const foot = Math.max(low, high / 5);
  const strengths = new Float32Array(ratings.length);
  for (let i = 0; i < ratings.length; i++) {
    strengths[i] = Math.min(Math.max((2 * (ratings[i] - foot)) / (high - foot), 0), 1);
  }
  return strengths;
}
