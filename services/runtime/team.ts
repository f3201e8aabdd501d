import type { MetricsSnapshot } from '../api/metrics.js';

/** What one worker may ask of them all, itself included. */
export interface Answers {
  metrics(): Promise<MetricsSnapshot>;
  /** Resolves once the worker shows all that the ratings log holds. */
  catchUp(): Promise<void>;
}

export type Question = keyof Answers;

/** The workers of one service, as one of them sees them. */
export interface Team {
  /** Makes this worker one of those who are asked. */
  answer(answers: Answers): void;
  /** Rejects if any living worker fails to answer. */
  ask<Q extends Question>(question: Q): Promise<Awaited<ReturnType<Answers[Q]>>[]>;
}
