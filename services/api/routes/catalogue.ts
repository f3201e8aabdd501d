import { z } from 'zod';
import { matchMovies } from '../../../models/queries/movies.js';
import { movieEntries } from '../new-entries.js';
import { route } from '../route.js';
import { matchRequest, moviesRequest } from '../schemas/catalogue.js';
import { movie } from '../schemas/common.js';
import { deleteRoute, writeRoute } from '../write-route.js';

export const catalogueRoutes = [
  writeRoute(
    {
      path: '/movies',
      name: 'putMovies',
      summary: 'Add movies, or change the fields that are given',
      input: moviesRequest,
    },
    movieEntries,
  ),
  deleteRoute(
    {
      path: '/movies/:id',
      name: 'deleteMovie',
      summary: 'Delete a movie and its events, now and in every later model',
    },
    ({ id }) => ({ type: 'deleteMovie', movieId: id }),
  ),
  route({
    method: 'post',
    path: '/movies/match',
    name: 'matchMovies',
    summary: "The movie that each title or other site's id stands for",
    input: matchRequest,
    output: z.object({
      matches: z
        .array(movie.nullable())
        .describe('In order. Null where no movie fits, or more than one'),
    }),
    handle: async ({ movies }, { model, heavy }) => ({
      matches: await heavy(() => matchMovies(model, movies)),
    }),
  }),
];
