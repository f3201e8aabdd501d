import { z } from 'zod';
import type { BlobStore, CheckHeld } from './blob-store.js';

const FILE = 'trainings';
const MOST_KEPT = 50;

export const trainingSchema = z.object({
  id: z.int(),
  state: z.enum(['waiting', 'running', 'published', 'held', 'failed']),
  reason: z.enum([
    'start',
    'request',
    'files',
    'erasure',
    'events',
    'catalogue',
    'schedule',
    'retry',
  ]),
  startedAt: z.string().nullable().describe('ISO 8601'),
  endedAt: z.string().nullable(),
  version: z.string().optional().describe('Of the model that it published'),
  error: z.string().optional().describe('Why it failed, or why the guard held its model back'),
});

const extentSchema = z.object({
  events: z.number(),
  movies: z.number(),
  /** Of those, the ones with a description or people. */
  described: z.number().default(0),
  erasures: z.number(),
  position: z.number(),
});

const recordSchema = trainingSchema.extend({
  guard: z.boolean().optional(),
  /** A hash of the files' sizes and times, and of the flags. */
  inputs: z.string().optional(),
  /** Of the data that it had, once it is published or held. */
  extent: extentSchema.optional(),
});

export type Training = Readonly<z.output<typeof trainingSchema>>;
/** How much data there is, and how far into the log it reaches. */
export type Extent = Readonly<z.output<typeof extentSchema>>;
export type TrainingRecord = Readonly<z.output<typeof recordSchema>>;

/** The latest trainings of `usher run`. They lie in the store, so that all replicas and restarts share them. */
export class TrainingRecords {
  constructor(private readonly blobs: BlobStore) {}

  /** Latest first. A damaged list counts as empty, since no model depends on it. */
  async list(): Promise<TrainingRecord[]> {
    const text = await this.blobs.readText(FILE);
    try {
      return z.array(recordSchema).parse(JSON.parse(text ?? '[]'));
    } catch {
      return [];
    }
  }

  /** Gives the id of the training that waits to start, which is made if there is none. */
  async request(guard?: boolean): Promise<number> {
    const { id } = await this.change((records) => {
      const waiting = waitingIn(records, 'request');
      return { ...waiting, guard: waiting.guard === false ? false : (guard ?? waiting.guard) };
    });
    return id;
  }

  /** Starts the training that waits, or else a new one. */
  start(reason: Training['reason'], inputs: string): Promise<TrainingRecord> {
    const startedAt = new Date().toISOString();
    return this.change((records) => ({
      ...waitingIn(records, reason),
      state: 'running',
      startedAt,
      inputs,
    }));
  }

  end(record: TrainingRecord): Promise<TrainingRecord> {
    return this.change(() => ({ ...record, endedAt: new Date().toISOString() }));
  }

  /** Waits until no other replica trains, or until `signal` aborts. */
  withTurn<T>(work: (checkHeld: CheckHeld) => Promise<T>, signal: AbortSignal): Promise<T> {
    return this.blobs.withLock(work, { name: 'trainer-lock', signal });
  }

  private change(make: (records: TrainingRecord[]) => TrainingRecord): Promise<TrainingRecord> {
    const write = async (): Promise<TrainingRecord> => {
      const records = await this.list();
      const record = make(records);
      const all = [record, ...records.filter(({ id }) => id !== record.id)].sort(
        (a, b) => b.id - a.id,
      );
      await this.blobs.replaceText(FILE, `${JSON.stringify(all.slice(0, MOST_KEPT))}\n`);
      return record;
    };
    return this.blobs.withLock(write, { name: 'trainings-lock' });
  }
}

function waitingIn(records: readonly TrainingRecord[], reason: Training['reason']): TrainingRecord {
  const latest = records.at(0);
  if (latest?.state === 'waiting') return latest;
  return { id: (latest?.id ?? 0) + 1, state: 'waiting', reason, startedAt: null, endedAt: null };
}
