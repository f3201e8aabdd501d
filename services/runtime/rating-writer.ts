import type { Logger } from 'pino';
import { LIMITS } from '../api/limits.js';
import type { Metrics } from '../api/metrics.js';
import { Problem } from '../api/problem.js';
import type { WriteEntries } from '../api/route.js';
import { workQueue } from '../api/work-queue.js';
import type { LiveRatings } from '../ratings/live-ratings.js';
import { KeyReusedError } from '../ratings/log-errors.js';
import type { LiveTally } from '../ratings/tally/live-tally.js';

/** Answers a write once it is durable and `show` has made it visible. */
export function ratingWriter(
  live: LiveRatings,
  tally: LiveTally,
  show: () => Promise<unknown>,
  metrics: Metrics,
  logger: Logger,
): WriteEntries {
  const admit = workQueue('writes', LIMITS.openWrites, 0);
  let lastCause: string | undefined;
  return (entries, key) =>
    admit(async () => {
      try {
        await tally.counting(entries, async () => {
          const isNew = await live.append(entries, key);
          if (isNew) metrics.entriesStored(entries);
          await show();
          return isNew;
        });
        lastCause = undefined;
        metrics.lastWrite.setToCurrentTime({ result: 'success' });
      } catch (error) {
        const cause = (error as Error).message;
        if (error instanceof KeyReusedError) {
          throw new Problem(422, `Idempotency-Key: ${cause}`, 'Idempotency-Key');
        }
        if (cause !== lastCause) logger.error({ cause }, 'cannot write to the ratings log');
        lastCause = cause;
        metrics.lastWrite.setToCurrentTime({ result: 'failure' });
        // A connection can break between the commit and the news of it.
        throw new Problem(
          503,
          'The ratings log is unavailable. The batch was stored whole or not at all: send it again.',
        );
      }
    });
}
