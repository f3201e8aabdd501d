import { z } from 'zod';
import { EVENT_TYPES } from '../../../models/events/event-fields.js';
import { similarUsers, userExport, userPage } from '../../../models/queries/users.js';
import { returnedId } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { pathId, route } from '../route.js';
import { matchedUser, movie, noParameters, queryNumber, topTags } from '../schemas/common.js';
import { listedMovie } from '../schemas/catalogue.js';
import { limitFields } from '../schemas/filters.js';
import { pathIds, writeHeaders, writerOf } from '../write-route.js';

export const limitsRequest = z.strictObject(limitFields);

const limits = z
  .object({
    maxAge: z.int(),
    region: z.string(),
    labels: z.array(z.string()),
    excludeLabels: z.array(z.string()),
  })
  .partial();

const user = z.object({
  userId: returnedId,
  ratings: z.int(),
  avgRating: z.number(),
  topTags,
  distinctiveTags: topTags.describe(
    'Where the profile stands furthest above the usual one; `relevance` is the difference',
  ),
  history: z.array(movie.extend({ rating: z.number(), timestamp: z.int().nullable() })),
  events: z
    .array(
      listedMovie.extend({
        type: z.enum(EVENT_TYPES),
        timestamp: z.int().nullable(),
        progress: z.number().optional().describe('Of a watch of a film or an episode, from 0 to 1'),
        rating: z.number().optional().describe('Of a rated episode'),
      }),
    )
    .describe('The watches, thumbs, clicks, dismissals and showings that still count'),
  limits,
});

const loggedEntry = z.looseObject({
  type: z.string(),
  timestamp: z.number().optional(),
});

export const userRoutes = [
  route({
    method: 'get',
    path: '/users/:id',
    name: 'getUser',
    summary: "One user's taste and ratings, latest first",
    input: z.strictObject({
      limit: queryNumber(0)
        .optional()
        .describe('Of `history` and of `events`, which are whole by default'),
      offset: queryNumber(0).default(0),
    }),
    output: user,
    refusals: [404],
    handle: ({ offset, limit }, call) => userPage(call.model, pathId(call), offset, limit),
  }),
  route({
    method: 'put',
    path: '/users/:id/limits',
    name: 'putLimits',
    summary: 'Replace the limits on what a user sees. No request can widen them',
    input: limitsRequest,
    headers: writeHeaders,
    output: limits,
    refusals: [403, 422],
    async handle(given, call) {
      await writerOf(call).write([{ type: 'limits', userId: pathIds(call).id, limits: given }]);
      return given;
    },
  }),
  route({
    method: 'get',
    path: '/users/:id/export',
    name: 'exportUser',
    summary: 'All that Usher holds on one person, from the model and the log',
    input: noParameters,
    output: user.extend({
      exportedAt: z.string().describe('ISO 8601'),
      modelVersion: z.string(),
      log: z
        .array<z.ZodType<object>>(loggedEntry)
        .describe('Their entries as they were sent, oldest first'),
      experiments: z.array(
        z.object({ name: z.string(), arm: z.string(), enteredAt: z.int(), viewings: z.int() }),
      ),
    }),
    refusals: [404],
    handle: (_, call) =>
      call.heavy(async (pause) =>
        userExport(
          call.model,
          pathId(call),
          await call.records.entriesOf(pathId(call), pause),
          await call.records.tally(),
        ),
      ),
  }),
  route({
    method: 'get',
    path: '/users/:id/similar',
    name: 'similarUsers',
    summary: 'Users with a profile like this one; none if this user likes no movie',
    input: z.strictObject({ k: queryNumber(1, LIMITS.listItems).default(10) }),
    output: z.object({ users: z.array(matchedUser) }),
    refusals: [404, 422],
    handle: async ({ k }, call) => ({
      users: await call.heavy(() => similarUsers(call.model, pathId(call), k)),
    }),
  }),
];
