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
import { movieDetails } from '../schemas/catalogue.js';
import { movie, noParameters, queryNumber, topTags } from '../schemas/common.js';

const ratedMovie = movie.extend({
  avgRating: z.number().describe('0 if unrated'),
  ratings: z.int(),
});

export const similarRequest = z.strictObject({
  by: z
    .enum(LIKENESSES)
    .optional()
    .describe(
      '`best` combines who watched both, what was watched next, and content. By default tags, or ratings if it has no tag vector',
    ),
  userId: z
    .string()
    .min(1)
    .max(ID_LENGTH)
    .optional()
    .describe('Leave out what this user has seen or dismissed'),
  n: queryNumber(1, LIMITS.listItems).default(10),
});

export const movieRoutes = [
  route({
    method: 'get',
    path: '/movies',
    name: 'searchMovies',
    summary: 'Movies by title, forgiving case, accents and word order',
    input: z.strictObject({
      q: z.string().max(500),
      n: queryNumber(1, LIMITS.listItems).default(20),
    }),
    output: z.object({ items: z.array(ratedMovie) }),
    handle: ({ q, n }, { model }) => ({ items: searchMovies(model, q, n) }),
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
    output: z.object({ items: z.array(movie.extend({ similarity: z.number() })) }),
    refusals: [404, 422],
    handle: async ({ by, n, userId }, call) => ({
      items: await call.heavy(() => similarMovies(call.model, pathId(call), n, by, userId)),
    }),
  }),
];
