import type { MetricsSnapshot } from '../api/metrics.js';

/** What one worker may call in them all, itself included. */
export interface WorkerCalls {
  metrics(): Promise<MetricsSnapshot>;
  /** Resolves once the worker shows all that the ratings log holds. */
  catchUp(): Promise<void>;
}

export type WorkerCall = keyof WorkerCalls;

/** The workers of one service, as one of them sees them. */
export interface WorkerPool {
  /** Makes this worker one of those that are called. */
  join(calls: WorkerCalls): void;
  /** Rejects if any living worker fails to answer. */
  callAll<Name extends WorkerCall>(name: Name): Promise<Awaited<ReturnType<WorkerCalls[Name]>>[]>;
}
