import { z } from 'zod';
import { InputError } from '../../../common/input-error.js';
import { KIND_NAMES } from '../../../models/events/seen.js';
import { type ExportRow, readExport } from '../../../models/exports/read-export.js';
import { matchHistory } from '../../../models/queries/history.js';
import { QueryError } from '../../../models/query-error.js';
import { matchMovies } from '../../../models/queries/movies.js';
import { returnedId } from '../../../models/schemas.js';
import { movieEntries } from '../new-entries.js';
import { putMovies } from '../put-movies.js';
import { route } from '../route.js';
import { matchRequest, moviesRequest } from '../schemas/catalogue.js';
import { movie } from '../schemas/common.js';
import { deleteRoute, stepsOf, writeRoute } from '../write-route.js';

export const catalogueRoutes = [
  writeRoute(
    {
      path: '/movies',
      name: 'putMovies',
      summary: 'Add movies, or change the fields that are given',
      input: moviesRequest,
      refusals: [409],
    },
    movieEntries,
    (request, call, writer) => putMovies(call.model.catalogue, request, stepsOf(call, writer)),
  ),
  deleteRoute(
    {
      path: '/movies/:id',
      name: 'deleteMovie',
      summary: 'Delete a movie with its events and any episodes, now and in every later model',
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
      matches: await heavy((pause) => matchMovies(model, movies, pause)),
    }),
  }),
  route({
    method: 'post',
    path: '/history',
    name: 'readHistory',
    summary:
      "One person's export from Letterboxd, IMDb, MovieLens or Netflix, as events. Nothing is stored",
    input: z
      .strictObject({ file: z.base64().describe("The file's bytes") })
      .meta({ examples: [{ file: btoa('Name,Year,Rating\nHeat,1995,4.5\n') }] }),
    output: z.object({
      events: z
        .array(
          z.object({
            movieId: returnedId,
            type: z.enum(KIND_NAMES),
            value: z.number().optional(),
            timestamp: z.int().optional(),
          }),
        )
        .describe('For `/recommend`, oldest first'),
      movies: z.array(movie).describe('The movie of each event'),
      unmatched: z.array(z.object({ line: z.int(), name: z.string() })),
    }),
    handle: ({ file }, { model, heavy }) =>
      heavy(async (pause) => matchHistory(model, await rowsOf(file), pause)),
  }),
];

async function rowsOf(file: string): Promise<ExportRow[]> {
  try {
    return (await readExport(Buffer.from(file, 'base64'), 'it')).rows;
  } catch (error) {
    throw error instanceof InputError
      ? new QueryError('invalid', 'file', error.message.replace(/^it, /, ''))
      : error;
  }
}
