import type { Logger } from 'pino';
import type { Model } from '../../models/model.js';
import type { Metrics } from '../api/metrics.js';
import type { LiveRatings } from '../ratings/live-ratings.js';
import { pause } from './pause.js';

const POLL_MS = 200;
/** Under steady writes the tables are always stale, and sweeping would take a core for ever. */
const REST_PER_SWEEP = 3;
const LONGEST_REST_MS = 30_000;

const LEAST_STALL_MS = 200;

/** Node's own percentiles count samples, and a stall of any length is only one. This counts the time. */
export async function countStalls(
  { stalledSeconds }: Metrics,
  stopped: AbortSignal,
): Promise<void> {
  for (let last = performance.now(); await pause(POLL_MS, stopped); last = performance.now()) {
    const late = performance.now() - last - POLL_MS;
    if (late > LEAST_STALL_MS) stalledSeconds.inc(late / 1000);
  }
}

/** Picks up what other replicas write. */
export async function pollLog(live: LiveRatings, stopped: AbortSignal): Promise<void> {
  // An outage is logged where it is met, and the next round tries again.
  while (await pause(POLL_MS, stopped)) await live.catchUp().catch(() => undefined);
}

/** Brings the precomputed audience tables up to the new ratings, until the model is retired. */
export async function sweepStaleUsers(
  model: Model,
  logger: Logger,
  retired: AbortSignal,
): Promise<void> {
  let rest;
  do {
    const started = performance.now();
    await model.audience?.catchUp().catch((error: unknown) => {
      if (!retired.aborted) logger.error({ err: error }, 'cannot refresh the audience tables');
    });
    rest = Math.min(REST_PER_SWEEP * (performance.now() - started), LONGEST_REST_MS);
  } while (await pause(Math.max(rest, POLL_MS), retired));
}
