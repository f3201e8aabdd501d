import type { UserEvent } from '../../models/events/event-fields.js';
import type { Rating } from '../../models/ratings/ratings.js';

/** Ratings as entries of the log. */
export const rated = (ratings: readonly Rating[]): UserEvent[] =>
  ratings.map(({ userId, movieId, rating, timestamp }) => ({
    type: 'rate',
    userId,
    movieId,
    value: rating,
    timestamp,
  }));
