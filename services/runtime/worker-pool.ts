import cluster from 'node:cluster';
import type { Logger } from 'pino';
import { packagePath } from '../../common/package-path.js';
import { pause } from './pause.js';
import { PoolMetrics } from './pool-metrics.js';
import type { Service } from './service.js';
import type { WorkerCall } from './worker-calls.js';
import type { WorkerSettings } from './primary-calls.js';
import { forkWorker, type WorkerProcess } from './worker-process.js';

const RESTART_AFTER_MS = 1000;

/** The service as `count` processes behind one port. They map the same files, and so share the model. */
export async function startWorkers(
  count: number,
  settings: WorkerSettings,
  logger: Logger,
): Promise<Service> {
  cluster.setupPrimary({
    exec: packagePath('dist/services/runtime/worker-main.js'),
    args: [],
    // Unlike JSON, it carries errors, and the NaN of a gauge.
    serialization: 'advanced',
  });
  const workers = new Set<WorkerProcess>();
  const stopping = new AbortController();
  let waiting = {};
  let announceReady: (ready: Awaited<Service['ready']>) => void;
  const ready: Service['ready'] = new Promise((resolve) => (announceReady = resolve));
  const readyWorkers = new WeakSet<WorkerProcess>();

  const metrics = new PoolMetrics();
  const callAll = async (name: WorkerCall): Promise<unknown[]> =>
    name === 'metrics'
      ? metrics.collect(workers)
      : (await Promise.all([...workers].map((worker) => worker.call(name)))).flat();

  const fork = (): WorkerProcess => {
    const worker = forkWorker({ ...settings, ...waiting }, callAll);
    workers.add(worker);
    void worker.ended.then(() => workers.delete(worker));
    void worker.ready.then((example) => {
      readyWorkers.add(worker);
      // From now on a new worker takes no connections until it can answer them.
      waiting = { waitForModel: false, mustBeReady: true };
      if ([...workers].every((each) => readyWorkers.has(each))) announceReady(example);
    });
    return worker;
  };

  const supervise = async (worker: WorkerProcess): Promise<void> => {
    for (;;) {
      const cause = await worker.ended;
      if (stopping.signal.aborted) return;
      logger.error({ cause }, 'a worker ended');
      if (!(await pause(RESTART_AFTER_MS, stopping.signal))) return;
      if (workers.size === 0) {
        // The port has closed with the last of them, so this is for whatever runs the service.
        logger.error('no worker is left');
        process.exitCode = 1;
        return stopping.abort();
      }
      worker = fork();
      worker.listening.catch(({ message }: Error) =>
        logger.error({ cause: message }, 'a worker could not start'),
      );
    }
  };

  const endAll = async (signal: NodeJS.Signals): Promise<void> => {
    stopping.abort();
    for (const worker of workers) worker.signal(signal);
    await Promise.all([...workers].map((worker) => worker.ended));
  };

  const first = Array.from({ length: count }, fork);
  try {
    const [url] = await Promise.all(first.map((worker) => worker.listening));
    for (const worker of first) void supervise(worker);
    return { url, ready, stop: () => endAll('SIGTERM') };
  } catch (error) {
    await endAll('SIGKILL');
    throw error;
  }
}
