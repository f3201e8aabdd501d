import type { Id } from '../../models/ids.js';
import type { ServiceSettings } from './service.js';
import type { WorkerCall } from './worker-calls.js';

export interface WorkerSettings extends ServiceSettings {
  readonly logLevel: string;
}

/** What a worker calls in the primary process. */
export interface PrimaryCalls {
  settings(): WorkerSettings;
  /** From now on the worker takes calls. */
  join(): void;
  callAll(name: WorkerCall): Promise<unknown[]>;
  listening(url: string): void;
  ready(userId?: Id): void;
  failed(message: string, isBadInput: boolean): void;
}

/** A worker that takes longer to answer is stuck. */
export const ANSWER_TIMEOUT_MS = 10_000;
