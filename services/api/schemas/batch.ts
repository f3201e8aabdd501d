import type { z } from 'zod';
import { LIMITS } from '../limits.js';
import { listOf } from './common.js';

/** The requests of a batch, which together may ask for only so many items. */
export function requestsOf<Request extends z.ZodType>(
  request: Request,
  sizeOf: (request: z.output<Request>) => number,
): ReturnType<typeof listOf<Request>> {
  return listOf(request, LIMITS.batchRequests).refine(
    (requests) => !(requests.reduce((sum, one) => sum + sizeOf(one), 0) > LIMITS.batchItems),
    {
      error: `together they ask for over ${LIMITS.batchItems} items`,
      when: ({ issues }) => issues.length === 0,
    },
  );
}
