import { z } from 'zod';
import { episodesOf } from '../../../models/queries/continue-watching.js';
import {
  LIKENESSES,
  moviePage,
  searchMovies,
  similarMovies,
} from '../../../models/queries/movies.js';
import { LIMITS } from '../limits.js';
import { pathId, route } from '../route.js';
import { listedMovie, movieDetails } from '../schemas/catalogue.js';
import { noParameters, queryNumber, topTags } from '../schemas/common.js';
import {
  includeUnavailable,
  inQuery,
  placed,
  queryFilters,
  queryUser,
} from '../schemas/filters.js';

const ratedMovie = listedMovie.extend({
  avgRating: z.number().describe('0 if unrated'),
  ratings: z.int(),
});

export const similarRequest = z.strictObject({
  by: z
    .enum(LIKENESSES)
    .optional()
    .describe('`best`, the default, combines what the movies are about with who watched both'),
  userId: queryUser.describe('Leave out what this user may not see, has seen or has dismissed'),
  n: queryNumber(1, LIMITS.listItems).default(10),
  ...queryFilters,
});

export const episodesRequest = z.strictObject({
  userId: queryUser.describe("This user's limits apply"),
  ...queryFilters,
  includeUnavailable: inQuery(includeUnavailable).optional(),
});

export const movieRoutes = [
  route({
    method: 'get',
    path: '/movies',
    name: 'searchMovies',
    summary: 'Movies by title, forgiving typos, case, accents, punctuation and word order',
    input: episodesRequest.extend({
      q: z.string().max(500),
      n: queryNumber(1, LIMITS.listItems).default(20),
    }),
    output: placed.extend({ items: z.array(ratedMovie) }),
    listsTitles: true,
    handle: (query, { model }) => searchMovies(model, query),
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
    listsTitles: true,
    output: placed.extend({ items: z.array(listedMovie.extend({ similarity: z.number() })) }),
    refusals: [404, 422],
    handle: (query, call) => call.heavy(() => similarMovies(call.model, pathId(call), query)),
  }),
  route({
    method: 'get',
    path: '/movies/:id/episodes',
    name: 'listEpisodes',
    summary: 'The episodes of a series, in order',
    input: episodesRequest,
    output: placed.extend({ items: z.array(listedMovie) }),
    listsTitles: true,
    refusals: [404],
    handle: (query, call) => episodesOf(call.model, pathId(call), query),
  }),
];
