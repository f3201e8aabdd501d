import cluster from 'node:cluster';
import { createBirpc } from 'birpc';
import { InputError } from '../../common/input-error.js';
import type { Service } from './service.js';
import type { WorkerCalls, WorkerCall } from './worker-calls.js';
import { ANSWER_TIMEOUT_MS, type PrimaryCalls, type WorkerSettings } from './primary-calls.js';

export interface WorkerProcess {
  /** Its URL. Rejects with the cause if it cannot start. */
  readonly listening: Promise<string>;
  readonly ready: Service['ready'];
  /** Its exit code or signal. */
  readonly ended: Promise<number | string>;
  /** Its answer; or none, if it has only just started or has ended. */
  call(name: WorkerCall): Promise<unknown[]>;
  signal(name: NodeJS.Signals): void;
}

/** Starts a worker, and gives the primary's end of the line to it. */
export function forkWorker(
  settings: WorkerSettings,
  callAll: PrimaryCalls['callAll'],
): WorkerProcess {
  const worker = cluster.fork();
  let isMember = false;
  const calls: Partial<PrimaryCalls> = {
    settings: () => settings,
    join: () => void (isMember = true),
    callAll,
  };
  const line = createBirpc<WorkerCalls, Partial<PrimaryCalls>>(calls, {
    // A send fails only when the worker is ending, which its exit reports.
    post: (message: object) => worker.send(message, () => undefined),
    on: (receive) => worker.on('message', receive),
    timeout: ANSWER_TIMEOUT_MS,
  });
  const ended = new Promise<number | string>((resolve) => {
    worker.on('exit', (code, signal) => {
      isMember = false;
      line.$close();
      resolve(signal ?? code);
    });
  });
  return {
    listening: new Promise((resolve, reject) => {
      calls.listening = resolve;
      calls.failed = (message, isBadInput) =>
        reject(isBadInput ? new InputError(message) : new Error(message));
      worker.on('error', reject);
      void ended.then((cause) => reject(new Error(`A worker ended (${cause}) while starting.`)));
    }),
    ready: new Promise((resolve) => (calls.ready = (userId) => resolve({ userId }))),
    ended,
    async call(name) {
      try {
        return isMember ? [await line[name]()] : [];
      } catch (error) {
        if (isMember) throw error;
        return [];
      }
    },
    signal: (name) => void worker.process.kill(name),
  };
}
