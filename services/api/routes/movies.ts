import { z } from 'zod';
import {
  LIKENESSES,
  moviePage,
  searchMovies,
  similarMovies,
} from '../../../models/queries/movies.js';
import { ID_LENGTH } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { pathId, route } from '../route.js';
import { details, listedMovie, movieDetails } from '../schemas/catalogue.js';
import { noParameters, queryFlag, queryNumber, topTags } from '../schemas/common.js';

const ratedMovie = listedMovie.extend({
  avgRating: z.number().describe('0 if unrated'),
  ratings: z.int(),
});

export const similarRequest = z.strictObject({
  by: z
    .enum(LIKENESSES)
    .optional()
    .describe('`best`, the default, combines what the movies are about with who watched both'),
  userId: z
    .string()
    .min(1)
    .max(ID_LENGTH)
    .optional()
    .describe('Leave out what this user has seen or dismissed'),
  n: queryNumber(1, LIMITS.listItems).default(10),
  details: queryFlag(details),
});

export const movieRoutes = [
  route({
    method: 'get',
    path: '/movies',
    name: 'searchMovies',
    summary: 'Movies by title, forgiving typos, case, accents, punctuation and word order',
    input: z.strictObject({
      q: z.string().max(500),
      n: queryNumber(1, LIMITS.listItems).default(20),
      details: queryFlag(details),
    }),
    output: z.object({ items: z.array(ratedMovie) }),
    handle: async (query, { model }) => ({ items: await searchMovies(model, query) }),
  }),
  route({
    method: 'get',
    path: '/movies/:id',
    name: 'getMovie',
    summary: 'One movie',
    input: noParameters,
    output: ratedMovie.extend({ topTags, ...movieDetails }),
    refusals: [404],
    handle: (_, call) => moviePage(call.model, pathId(call)),
  }),
  route({
    method: 'get',
    path: '/movies/:id/similar',
    name: 'similarMovies',
    summary: 'Movies like this one',
    input: similarRequest,
    output: z.object({ items: z.array(listedMovie.extend({ similarity: z.number() })) }),
    refusals: [404, 422],
    handle: async (query, call) => ({
      items: await call.heavy(() => similarMovies(call.model, pathId(call), query)),
    }),
  }),
];
