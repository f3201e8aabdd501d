import { z } from 'zod';
import {
  DETAIL_NAMES,
  type DetailName,
  MOVIE_FIELDS,
} from '../../../models/catalogue/movie-fields.js';
import { storableId } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { listOf } from './common.js';

type Fields = typeof MOVIE_FIELDS;

const inputs = Object.fromEntries(
  Object.entries(MOVIE_FIELDS).map(([name, { input, description }]) => [
    name,
    input.optional().describe(description),
  ]),
) as { [Name in keyof Fields]: z.ZodOptional<Fields[Name]['input']> };

export const movieDetails = Object.fromEntries(
  DETAIL_NAMES.map((name) => [name, MOVIE_FIELDS[name].output]),
) as { [Name in DetailName]: Fields[Name]['output'] };

export const moviesRequest = z.strictObject({
  movies: listOf(z.strictObject({ movieId: storableId, ...inputs }), LIMITS.moviesPerBatch),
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
