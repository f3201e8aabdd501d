import { z } from 'zod';
import { checkRatings } from '../../../models/ratings/rating-scale.js';
import { LIMITS } from '../limits.js';
import { Problem } from '../problem.js';
import { route } from '../route.js';
import { epochSeconds, id } from '../schemas/common.js';
import { validated } from '../validate.js';

const KEY = 'Idempotency-Key';

/** A model's files hold ids as UTF-8, where two ids with half of a character could become one. */
const storableId = id.refine(
  (given) => typeof given === 'number' || !/\p{Surrogate}/u.test(given),
  'expected well-formed Unicode, with no lone surrogate',
);

const rating = z.strictObject({
  userId: storableId,
  movieId: storableId,
  rating: z.number().describe('Within the scale that `/model` gives'),
  timestamp: epochSeconds
    .optional()
    .describe('Epoch seconds; by default, now. The later entry wins, whatever its timestamp'),
});

const headers = z.object({
  [KEY]: z
    .string()
    .regex(/^[!-~]{1,255}$/, 'expected 1 to 255 visible ASCII characters')
    .optional()
    .describe('A batch is stored once per key, so a late retry cannot undo a newer rating'),
});

export const ratingRoutes = [
  route({
    method: 'post',
    path: '/ratings',
    name: 'addRatings',
    summary: 'Store a batch of ratings, whole or not at all',
    input: z.strictObject({ ratings: z.array(rating).max(LIMITS.ratingsPerBatch) }),
    headers,
    output: z.object({ accepted: z.int() }),
    refusals: [403, 422],
    async handle({ ratings }, { model, request, writeRatings }) {
      if (!writeRatings) {
        throw new Problem(
          403,
          'This service is read-only. To take ratings, start it with --ratings-log FILE or --ratings-log postgres://…',
        );
      }
      // Any web page can make its visitor's browser post to a service on loopback.
      if (request.get('Sec-Fetch-Site') === 'cross-site') {
        throw new Problem(403, 'Pages of other sites may not post ratings.');
      }
      const key = validated(headers, { [KEY]: request.get(KEY) })[KEY];
      checkRatings(ratings, model.ratings.scale);
      await writeRatings(ratings, key);
      return { accepted: ratings.length };
    },
  }),
];
