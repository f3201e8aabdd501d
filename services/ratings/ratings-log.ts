import { hash, randomUUID } from 'node:crypto';
import type { LogPage, LogPosition } from '../../models/ratings/log-position.js';
import { decode, encode, type NewEntry, type StoredEntry } from './batch-text.js';
import { checkFormat, HASHED, type LogDatabase } from './log-database.js';
import { KeyReusedError } from './log-errors.js';

/** A page ends with the batch that takes it past this many positions. */
const PAGE_SPAN = 10_000;

export interface StoredPage extends Omit<LogPage, 'batches'> {
  readonly batches: readonly (readonly [start: number, entries: StoredEntry[]])[];
}

/** The durable list of what the service has accepted. Only compaction ever takes anything out. */
export class RatingsLog {
  constructor(readonly database: LogDatabase) {}

  /** Resolves once all are durable: to false if `key` shows that they were stored before. */
  async append(entries: readonly NewEntry[], key?: string): Promise<boolean> {
    if (entries.length === 0) return true;
    const storedAt = (now: number): StoredEntry[] => entries.map((entry) => encode(entry, now));
    const stored = storedAt(Math.floor(Date.now() / 1000));
    // Without the time of arrival, which a retry does not share.
    const digest =
      key === undefined ? null : hash('sha256', JSON.stringify(storedAt(-1)), 'base64');
    const earlier = await this.database.insert({
      size: entries.length,
      stamp: randomUUID(),
      key: key ?? null,
      hashedKey: key === undefined ? null : HASHED + hash('sha256', key, 'hex'),
      digest,
      ratings: JSON.stringify(stored),
    });
    if (earlier !== undefined && earlier !== digest) throw new KeyReusedError();
    return earlier === undefined;
  }

  /**
   * What follows `after`, up to at least where the log ends now; always one page or more. If this
   * log has no such position, it is read from its start.
   */
  async *pages(after?: LogPosition): AsyncGenerator<LogPage> {
    for await (const page of this.storedPages(after)) {
      yield { ...page, batches: page.batches.map(([, entries]) => entries.map(decode)) };
    }
  }

  async *storedPages(after?: LogPosition): AsyncGenerator<StoredPage> {
    let goal = Infinity;
    do {
      const { size, ...page } = await this.page(after);
      goal = Math.min(goal, size);
      after = page.end;
      yield page;
    } while (after.position < goal);
  }

  /** Throws unless the log can be read. */
  async check(): Promise<void> {
    checkFormat((await this.database.select(0, 0)).format);
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private async page(after?: LogPosition): Promise<StoredPage & { size: number }> {
    const from = after?.position ?? 0;
    const row = await this.database.select(from, PAGE_SPAN);
    checkFormat(row.format);
    if (after && (after.id !== row.id || after.stamp !== row.stampBefore)) {
      return { ...(await this.page()), startedOver: true };
    }
    if (row.first !== from)
      throw new Error(`The ratings log is damaged: it has no batch at position ${from}.`);
    const batches = JSON.parse(`[${row.batches ?? ''}]`) as StoredPage['batches'];
    const end = { id: row.id, position: row.next, stamp: row.lastStamp };
    return { batches, end, startedOver: false, size: row.size };
  }
}
