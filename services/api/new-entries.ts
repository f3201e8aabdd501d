// Turns checked requests into entries of the log, for the routes and the library alike.
import type { z } from 'zod';
import { keywordSet } from '../../models/catalogue/min-hash.js';
import { yearInTitle } from '../../models/catalogue/movie-matcher.js';
import { canonicalId } from '../../models/ids.js';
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

/** Each field gets the form that it has when it comes from the files. */
export function movieEntries({ movies }: z.output<typeof moviesRequest>): NewEntry[] {
  return movies.map(
    ({ movieId, title, year, genres, tags, labels, imdbId, tmdbId, available }) => ({
      type: 'putMovie',
      movie: {
        movieId,
        title,
        year: year === undefined ? yearInTitle(title ?? '') : year,
        genres: genres && distinctGenres(genres),
        tags: Array.isArray(tags)
          ? tags.map((tag) => [tag, 1] as const)
          : tags && Object.entries(tags),
        labels: labels && [...new Set(labels)],
        imdbId: typeof imdbId === 'number' ? String(imdbId).padStart(7, '0') : imdbId,
        tmdbId: tmdbId && canonicalId(tmdbId),
        available,
      },
    }),
  );
}

function distinctGenres(genres: readonly string[]): string[] {
  const left = new Set(keywordSet(genres));
  return genres
    .filter((genre) => [...keywordSet([genre])].some((keyword) => left.delete(keyword)))
    .map((genre) => genre.trim());
}
