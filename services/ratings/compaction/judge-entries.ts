import { epochNow } from '../../../common/epoch-now.js';
import { isUserEvent, type LogEntry } from '../../../models/events/entry.js';
import { erasureOf } from '../../../models/events/erasure.js';
import type { UserEvent } from '../../../models/events/event-fields.js';
import type { LogPosition } from '../../../models/ratings/log-position.js';
import { decode, type StoredEntry } from '../batch-text.js';
import type { RatingsLog } from '../ratings-log.js';
import { Partitions } from './partitions.js';
import { type EntryStatus, Removals } from './removals.js';
import { StandingEvents } from './standing-events.js';

export interface JudgedBatch {
  readonly start: number;
  readonly stored: readonly StoredEntry[];
  /** An erasure has its digest in place of the id. */
  readonly entries: readonly { readonly entry: LogEntry; readonly status: EntryStatus }[];
}

interface Survey {
  /** Where each page ends, and how many entries there are up to there. */
  readonly pages: readonly { readonly end: LogPosition; readonly count: number }[];
  readonly removals: Removals;
  /** A bit for each entry, which is set for an event that stands. */
  readonly standing: Uint8Array;
}

/**
 * The log a page at a time, with what has become of each entry, for compaction and export. A page is
 * undefined if another compaction has changed it meanwhile. Memory holds the removals, the changed movies,
 * a bit for each entry, and one of 256 parts of the events.
 */
export async function* judgedPages(
  log: RatingsLog,
  mostHeld?: number,
): AsyncGenerator<JudgedBatch[] | undefined> {
  const now = epochNow();
  const events = new Partitions<[number, StoredEntry]>(mostHeld);
  const { pages, removals, standing } = await surveyOf(log, events, now).finally(() =>
    events.close(),
  );
  for (const [at, { end, count }] of pages.entries()) {
    let number = pages[at - 1]?.count ?? 0;
    const page = await log.pageBetween(pages[at - 1]?.end.position ?? 0, end.position);
    const judge = (stored: StoredEntry): JudgedBatch['entries'][number] => {
      const entry = decode(stored, now);
      const status = removals.statusOf(entry, ++number);
      const isReplaced = isUserEvent(entry) && !(standing[number >>> 3] & (1 << (number & 7)));
      return {
        entry: erasureOf(entry, end.id) ?? entry,
        status: status === 'kept' && isReplaced ? 'replaced' : status,
      };
    };
    const judged = page.batches.map(([start, stored]) => ({
      start,
      stored,
      entries: stored.map(judge),
    }));
    // Batches only ever shrink, so the same number of entries are the same entries.
    yield number === count && (judged.length === 0 || page.end.stamp === end.stamp)
      ? judged
      : undefined;
  }
}

async function surveyOf(
  log: RatingsLog,
  events: Partitions<[number, StoredEntry]>,
  now: number,
): Promise<Survey> {
  const pages: Survey['pages'][number][] = [];
  const removals = new Removals();
  let count = 0;
  for await (const { batches, end, startedOver } of log.storedPages()) {
    if (startedOver) throw new Error('The ratings log was restored while it was read. Try again.');
    for (const stored of batches.flatMap(([, entries]) => entries)) {
      const entry = decode(stored, now);
      removals.take(entry, ++count);
      if (isUserEvent(entry)) events.add(`${entry.userId} ${entry.movieId}`, [count, stored]);
    }
    pages.push({ end, count });
    await events.spillIfFull();
  }
  const standing = new Uint8Array((count >>> 3) + 1);
  for (const part of events) {
    const found = new StandingEvents(now);
    for await (const rows of part) {
      for (const [number, stored] of rows) {
        const event = decode(stored, now) as UserEvent;
        if (removals.statusOf(event, number) === 'kept') found.take(event, number);
      }
    }
    for (const number of found.numbers()) standing[number >>> 3] |= 1 << (number & 7);
  }
  return { pages, removals, standing };
}
