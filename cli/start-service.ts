import { setTimeout } from 'node:timers/promises';
import type { WorkerSettings } from '../services/runtime/primary-calls.js';
import type { Service } from '../services/runtime/service.js';
import type { Terminal } from './terminal.js';

export interface ServeFlags extends WorkerSettings {
  readonly workers: number;
  readonly waitForLog?: boolean;
}

/** Starts a service that runs until a signal stops it, and says how to reach it. */
export async function serve(flags: ServeFlags, terminal: Terminal): Promise<void> {
  const { exampleRequest } = await import('../services/runtime/example-request.js');
  const { USHER_API_KEY: apiKey, USHER_READ_KEY: readKey } = process.env;
  const waitForModel = flags.waitForModel || flags.waitForLog;
  const service = await start({ ...flags, waitForModel, apiKey, readKey });
  // A second signal ends the process at once.
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => void service.stop());
  const isReady = (): Promise<unknown> =>
    Promise.race([service.ready, setTimeout(1000, false, { ref: false })]);
  if (waitForModel || !(await isReady())) {
    const awaited = waitForModel ? `a model in ${flags.model}` : 'its ratings log';
    terminal.print(`Usher listens at ${service.url} and waits for ${awaited}`);
  }
  // Not awaited: the service may be stopped before it ever has a model.
  void service.ready.then(({ userId }) => {
    const example = exampleRequest(
      service.url,
      userId,
      apiKey ? 'USHER_API_KEY' : readKey && 'USHER_READ_KEY',
    );
    terminal.print(
      `Usher is ready at ${service.url}. Open that in a browser, or try:\n  ${example}`,
    );
  });
}

async function start({ workers, ...settings }: ServeFlags): Promise<Service> {
  const { createLogger, logWarnings } = await import('../services/runtime/logger.js');
  const logger = createLogger(settings.logLevel);
  logWarnings(logger);
  if (workers > 1) {
    const { startWorkers } = await import('../services/runtime/worker-pool.js');
    return startWorkers(workers, settings, logger);
  }
  const { startService } = await import('../services/runtime/service.js');
  return startService({ ...settings, logger });
}
