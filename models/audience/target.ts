import type { TagVectors } from './tag-vectors.js';

/** A movie with a tag vector, or the direction of one that is only described. */
export type Target =
  | { readonly movie: number; readonly row: number; readonly direction?: undefined }
  | { readonly movie?: undefined; readonly direction: Float64Array };

/** Whether the tables have it. A movie whose vector came after training is as one that is described. */
export function isSwept(
  target: Target,
  tagVectors: TagVectors,
): target is Extract<Target, { row: number }> {
  return target.movie !== undefined && tagVectors.isTrained(target.row);
}

export function directionOf(target: Target, tagVectors: TagVectors): Float64Array {
  return target.direction ?? tagVectors.rowDirection(target.row);
}
