import { z } from 'zod';
import { continueWatching } from '../../../models/queries/continue-watching.js';
import { home } from '../../../models/queries/home/home.js';
import { ROW_KINDS } from '../../../models/queries/home/rows.js';
import { returnedId } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { pathId, route } from '../route.js';
import { listedMovie } from '../schemas/catalogue.js';
import { queryNumber } from '../schemas/common.js';
import { placed, queryFilters } from '../schemas/filters.js';
import { homeRequest } from '../schemas/lists.js';

const progress = z.number().describe('From 0 to 1. It is 0 for an episode that comes next');
const series = listedMovie.optional().describe('Of an episode');

export const continueRequest = z.strictObject({
  n: queryNumber(1, LIMITS.listItems).default(LIMITS.listItems),
  ...queryFilters,
});

export const homeRoutes = [
  route({
    method: 'post',
    path: '/home',
    name: 'home',
    summary: 'The rows of a home page, chosen for one person',
    input: homeRequest,
    output: z.object({
      experiment: placed.shape.experiment,
      rows: z.array(
        placed.extend({
          kind: z.enum(ROW_KINDS),
          title: z.string().describe('In English. To word it yourself, use `kind` and `about`'),
          about: z
            .object({ movieId: returnedId, genre: z.string(), person: z.string() })
            .partial()
            .optional(),
          items: z.array(
            listedMovie.extend({
              score: z.number().optional(),
              progress: progress.optional(),
              series,
            }),
          ),
        }),
      ),
    }),
    listsTitles: true,
    refusals: [422],
    handle: (query, { model, heavy }) =>
      model.scorers.get(query.algorithm).algorithm.scansTags
        ? heavy((pause) => home(model, query, pause))
        : home(model, query),
  }),
  route({
    method: 'get',
    path: '/users/:id/continue',
    name: 'continueWatching',
    summary:
      'The films and episodes that a user is in the middle of, and the episodes that come next',
    input: continueRequest,
    output: placed.extend({ items: z.array(listedMovie.extend({ progress, series })) }),
    listsTitles: true,
    handle: (query, call) => continueWatching(call.model, { ...query, userId: pathId(call) }),
  }),
];
