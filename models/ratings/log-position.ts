import type { LogEntry } from '../events/entry.js';
import type { Erasure } from '../events/erasure.js';
import type { Fingerprint } from './fingerprint.js';

/** A place between two batches of one ratings log. */
export interface LogPosition {
  /** The log's own, drawn when it was made. */
  readonly id: string;
  /** How many entries were written before. Compaction does not change it. */
  readonly position: number;
  /** Of the last batch before. A log that was restored from a backup has a later one there, or is shorter. */
  readonly stamp: string | null;
}

/** Whole batches, oldest first. */
export interface LogPage {
  readonly batches: readonly (readonly LogEntry[])[];
  readonly end: LogPosition;
  /** The log has no such position as was asked for, so this page is its first. */
  readonly startedOver: boolean;
}

/** What training, reports and evaluation lay over the files. */
export interface LogReading {
  readonly pages?: AsyncIterable<LogPage> | Iterable<LogPage>;
  /** The same from a position on, for a training that goes on from a model. */
  readonly pagesAfter?: (position?: LogPosition) => AsyncIterable<LogPage>;
  /** Of the data set that the log belongs to, once it has one. */
  readonly fingerprint?: Fingerprint;
  /** Those that a store holds, and the log does not. */
  readonly erasures?: readonly Erasure[];
}
