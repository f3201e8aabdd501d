// One worker process of `usher serve --workers N`. It ends when its primary does.
import { createBirpc } from 'birpc';
import { InputError } from '../../common/input-error.js';
import { createLogger } from './logger.js';
import { startService } from './service.js';
import type { Answers, Team } from './team.js';
import { ANSWER_TIMEOUT_MS, type PrimaryCalls } from './worker-calls.js';

/** Workers share standard error, and a pipe keeps a write in one piece only up to 4,096 bytes. */
const LOG_BATCH_BYTES = 2048;

const answers: Partial<Answers> = {};
const primary = createBirpc<PrimaryCalls, Partial<Answers>>(answers, {
  post: (message: object) => process.send?.(message),
  on: (receive) => process.on('message', receive),
  timeout: 2 * ANSWER_TIMEOUT_MS,
});

const team: Team = {
  answer(given) {
    Object.assign(answers, given);
    void primary.join();
  },
  ask: (question) => primary.askAll(question) as Promise<never[]>,
};

try {
  const settings = await primary.settings();
  const logger = createLogger(settings.logLevel, LOG_BATCH_BYTES);
  const service = await startService({ ...settings, logger, team });
  // Not `once`: a signal to the whole group arrives twice, since the primary passes it on.
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.on(signal, () => void service.stop().then(() => process.exit(0)));
  await primary.listening(service.url);
  await primary.ready((await service.ready).userId);
} catch (error) {
  await primary.failed((error as Error).message, error instanceof InputError);
  process.exit(1);
}
