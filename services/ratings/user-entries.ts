import type { Pause } from '../../common/map-in-turns.js';
import { epochNow } from '../../common/epoch-now.js';
import { isUserEvent, type LogEntry } from '../../models/events/entry.js';
import { canonicalId, type Id } from '../../models/ids.js';
import { Removals } from './compaction/removals.js';
import { StandingEvents } from './compaction/standing-events.js';
import type { RatingsLog } from './ratings-log.js';

export interface Exported {
  readonly entry: LogEntry;
  /** False where a later entry has taken its place. */
  readonly stillCounts: boolean;
}

/** One user's entries, oldest first, without what was erased, forgotten or deleted. It reads the log once, so a compaction may go on. */
export async function entriesOfUser(log: RatingsLog, id: Id, pause?: Pause): Promise<Exported[]> {
  const [userId, removals] = [canonicalId(id), new Removals()];
  const own = new Map<number, LogEntry>();
  let number = 0;
  for await (const { batches } of log.pages()) {
    for (const entry of batches.flat()) {
      const isOwn = 'userId' in entry && entry.userId === userId;
      if (isOwn || !('userId' in entry)) removals.take(entry, ++number);
      if (isOwn && entry.type !== 'erase') own.set(number, entry);
    }
    await pause?.();
  }
  const kept = [...own].filter(([at, entry]) => removals.statusOf(entry, at) === 'kept');
  const events = new StandingEvents(epochNow());
  for (const [at, entry] of kept) if (isUserEvent(entry)) events.take(entry, at);
  const standing = new Set(events.numbers());
  return kept.map(([at, entry]) => ({
    entry,
    stillCounts: !isUserEvent(entry) || standing.has(at),
  }));
}
