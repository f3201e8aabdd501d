// One worker process of `usher serve --workers N`. It ends when its primary does.
import { createBirpc } from 'birpc';
import { InputError } from '../../common/input-error.js';
import { createLogger, logWarnings } from './logger.js';
import { startService } from './service.js';
import type { WorkerCalls, WorkerPool } from './worker-calls.js';
import { ANSWER_TIMEOUT_MS, type PrimaryCalls } from './primary-calls.js';

/** Workers share standard error, and a pipe keeps a write in one piece only up to 4,096 bytes. */
const LOG_BATCH_BYTES = 2048;

const calls: Partial<WorkerCalls> = {};
const primary = createBirpc<PrimaryCalls, Partial<WorkerCalls>>(calls, {
  post: (message: object) => process.send?.(message),
  on: (receive) => process.on('message', receive),
  timeout: 2 * ANSWER_TIMEOUT_MS,
});

const pool: WorkerPool = {
  join(given) {
    Object.assign(calls, given);
    void primary.join();
  },
  callAll: (name) => primary.callAll(name) as Promise<never[]>,
};

try {
  const settings = await primary.settings();
  const logger = createLogger(settings.logLevel, LOG_BATCH_BYTES);
  logWarnings(logger);
  const service = await startService({ ...settings, logger, pool });
  // Not `once`: a signal to the whole group arrives twice, since the primary passes it on.
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.on(signal, () => void service.stop().then(() => process.exit(0)));
  await primary.listening(service.url);
  await primary.ready((await service.ready).userId);
} catch (error) {
  await primary.failed((error as Error).message, error instanceof InputError);
  process.exit(1);
}
