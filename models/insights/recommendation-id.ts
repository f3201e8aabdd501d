import { randomUUID } from 'node:crypto';

/** Where an id that Usher did not make is counted. */
export const UNKNOWN = 'unknown';

/** What an event's `recommendationId` says of the list that led to it. */
export interface ListSource {
  readonly algorithm: string;
  readonly placement: string;
}

/** An id from before placements ends after its random part. */
const FORM = /^([\w-]{1,32})\.[\da-f-]{36}(?:\.[\w-]*\.(.{1,80}))?$/s;

/** It holds all that any replica needs to count an event which quotes it. The placement is last, since it may have dots. */
export function newRecommendationId({ algorithm, placement }: ListSource, arm = ''): string {
  return `${algorithm}.${randomUUID()}.${arm}.${placement}`;
}

/** Clients may send anything, so whoever keeps a count for each result must bound them. */
export function sourceOf(recommendationId: string): ListSource {
  const [, algorithm, placement = 'recommend'] = FORM.exec(recommendationId) ?? [];
  return algorithm ? { algorithm, placement } : { algorithm: UNKNOWN, placement: UNKNOWN };
}

/** Lets in the first so many placements, and calls every later one `other`. */
export class PlacementNames {
  private readonly known = new Set([UNKNOWN]);

  constructor(private readonly most: number) {}

  of(placement: string): string {
    if (this.known.size < this.most) this.known.add(placement);
    return this.known.has(placement) ? placement : 'other';
  }
}
