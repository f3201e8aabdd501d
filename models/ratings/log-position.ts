import type { LogEntry } from '../events/entry.js';

/** A place between two batches of one ratings log. */
export interface LogPosition {
  /** The log's own, drawn when it was made. */
  readonly id: string;
  /** How many entries were written before. Compaction does not change it. */
  readonly position: number;
  /** Of the batch before. A log restored from a backup has another there, or none. */
  readonly stamp: string | null;
}

/** Whole batches, oldest first. */
export interface LogPage {
  readonly batches: readonly (readonly LogEntry[])[];
  readonly end: LogPosition;
  /** The log has no such position as was asked for, so this page is its first. */
  readonly startedOver: boolean;
}
