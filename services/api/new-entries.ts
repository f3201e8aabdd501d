// Turns checked requests into entries of the log, for the routes and the library alike.
import type { z } from 'zod';
import { yearInTitle } from '../../models/catalogue/title-names.js';
import { checkStars, type RatingScale } from '../../models/ratings/rating-scale.js';
import type { NewEntry } from '../ratings/batch-text.js';
import type { moviesRequest } from './schemas/catalogue.js';
import type { eventsRequest, ratingsRequest } from './schemas/events.js';

export function ratingEntries(
  { ratings }: z.output<typeof ratingsRequest>,
  scale: RatingScale,
): NewEntry[] {
  checkStars(
    ratings.map(({ rating }) => rating),
    scale,
    (at) => `ratings[${at}].rating`,
  );
  return ratings.map(({ userId, movieId, rating, timestamp }) => ({
    type: 'rate',
    userId,
    movieId,
    value: rating,
    timestamp,
  }));
}

export function eventEntries(
  { events }: z.output<typeof eventsRequest>,
  scale: RatingScale,
): NewEntry[] {
  checkStars(
    events.map(({ type, value }) => (type === 'rate' ? value : undefined)),
    scale,
    (at) => `events[${at}].value`,
  );
  return events;
}

export function movieEntries({ movies }: z.output<typeof moviesRequest>): NewEntry[] {
  return movies.map(({ movieId, title, year = yearInTitle(title ?? ''), ...others }) => ({
    type: 'putMovie',
    movie: { movieId, title, year, ...others },
  }));
}
