import { randomUUID } from 'node:crypto';

/** It starts with the algorithm, so that any replica can count an event that quotes it. */
export function newRecommendationId(algorithm: string): string {
  return `${algorithm}.${randomUUID()}`;
}

/** Clients may send anything, so the result must be checked. */
export function algorithmOf(recommendationId: string): string {
  return recommendationId.split('.', 1)[0];
}
