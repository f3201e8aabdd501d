import { z } from 'zod';
import { LIMITS } from '../limits.js';
import { listOf, storableId, wellFormed } from './common.js';

const name = wellFormed(z.string().min(1).max(LIMITS.nameLength));
const title = wellFormed(z.string().max(LIMITS.titleLength)).nullish();
const year = z.int().min(0).max(9999).nullish();
const otherId = z
  .union(
    [z.int().min(0), name],
    `expected a whole number, or a string of 1 to ${LIMITS.nameLength} characters`,
  )
  .nullish();

export const labels = z.array(name).max(LIMITS.labelsPerMovie);

const tags = z.union(
  [
    z.array(name).max(LIMITS.tagsPerMovie),
    z
      .record(name, z.number().min(0).max(1))
      .refine(
        (given) => Object.keys(given).length <= LIMITS.tagsPerMovie,
        `expected at most ${LIMITS.tagsPerMovie} tags`,
      ),
  ],
  `expected a list of names, or {name: relevance} with each relevance from 0 to 1 and each name up to ${LIMITS.nameLength} characters`,
);

export const moviesRequest = z.strictObject({
  movies: listOf(
    z.strictObject({
      movieId: storableId,
      title,
      year: year.describe('By default, the year in brackets at the end of a title that is given'),
      genres: z.array(name).max(LIMITS.keywords).optional(),
      tags: tags.optional().describe('Names that the model does not have take no effect in it'),
      labels: labels
        .optional()
        .describe('Free strings to filter and boost by, such as `region:DE`'),
      imdbId: otherId,
      tmdbId: otherId,
      available: z.boolean().optional().describe('`false` keeps it out of every list'),
    }),
    LIMITS.moviesPerBatch,
  ),
});

export const matchRequest = z.strictObject({
  movies: listOf(
    z
      .strictObject({ imdbId: otherId, tmdbId: otherId, title, year })
      .refine(
        ({ imdbId, tmdbId, title }) => (imdbId ?? tmdbId ?? title ?? undefined) !== undefined,
        'give an imdbId, a tmdbId or a title',
      ),
    LIMITS.moviesPerBatch,
  ),
});
