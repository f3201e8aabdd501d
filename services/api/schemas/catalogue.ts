import { z } from 'zod';
import {
  MOVIE_FIELDS,
  SHOWN_NAMES,
  type ShownName,
} from '../../../models/catalogue/movie-fields.js';
import { storableId } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { listOf, movie } from './common.js';

type Fields = typeof MOVIE_FIELDS;

const inputs = Object.fromEntries(
  Object.entries(MOVIE_FIELDS).map(([name, { input, description }]) => [
    name,
    input.optional().describe(description),
  ]),
) as { [Name in keyof Fields]: z.ZodOptional<Fields[Name]['input']> };

export const movieDetails = Object.fromEntries(
  SHOWN_NAMES.map((name) => [name, MOVIE_FIELDS[name].output]),
) as { [Name in ShownName]: Fields[Name]['output'] };

/** An item of a list, which has the other fields too if the request says `details: true`. */
export const listedMovie = z.object(movieDetails).partial().extend(movie.shape);

const movieChange = z
  .strictObject({
    movieId: storableId,
    ...inputs,
    addLabels: inputs.labels.describe('These are added, and its other labels stay'),
    removeLabels: inputs.labels.describe('These are taken away, and its other labels stay'),
  })
  .refine(({ addLabels, removeLabels }) => !addLabels?.some((one) => removeLabels?.includes(one)), {
    error: 'a label cannot be both added and removed',
    path: ['removeLabels'],
    when: ({ issues }) => issues.length === 0,
  });

export const moviesRequest = z.strictObject({
  movies: listOf(movieChange, LIMITS.moviesPerBatch),
  only: z
    .enum(['new', 'existing'])
    .optional()
    .describe('Refuse the whole batch with a 409, unless every movie is new, or every one exists'),
});

const { imdbId, tmdbId, title, year } = inputs;

export const matchRequest = z.strictObject({
  movies: listOf(
    z
      .strictObject({ imdbId, tmdbId, title, year })
      .refine(
        (given) => (given.imdbId ?? given.tmdbId ?? given.title ?? undefined) !== undefined,
        'give an imdbId, a tmdbId or a title',
      ),
    LIMITS.moviesPerBatch,
  ),
});
