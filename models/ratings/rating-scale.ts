import { QueryError } from '../query-error.js';

export interface RatingScale {
  readonly low: number;
  readonly high: number;
  /** A rating above this is a like. */
  readonly likeAbove: number;
}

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
