import { digestOf } from '../../models/events/user-digests.js';
import type { StoredEntry } from './batch-text.js';
import type { Rewrite } from './log-database.js';
import type { RatingsLog } from './ratings-log.js';
import { LiveEntries } from './live-entries.js';

/** Entries in the part of the log that was compacted. */
export interface Compaction {
  readonly before: number;
  readonly after: number;
}

/**
 * Shrinks each batch in place, and hides the ids of erased users. Positions stay, and every step
 * leaves a log with the same meaning, so services may go on and a kill does no harm.
 */
export async function compactLog(log: RatingsLog): Promise<Compaction> {
  const live = await LiveEntries.of(log);
  await log.database.beginCompaction();
  let [before, after] = [0, 0];
  for await (const { batches, end } of log.storedPages()) {
    const rewrites: Rewrite[] = [];
    for (const [start, entries] of batches) {
      const statuses = live.statusesOf(start, entries);
      if (!statuses) continue;
      const kept = entries
        .filter((_, place) => statuses[place] === 'kept')
        .map((entry) => withoutErasedId(entry, end.id));
      const rewrite = { start, before: JSON.stringify(entries), after: JSON.stringify(kept) };
      if (rewrite.after !== rewrite.before) rewrites.push(rewrite);
      before += entries.length;
      after += kept.length;
    }
    if (rewrites.length > 0) await log.database.rewrite(rewrites);
  }
  await log.database.endCompaction();
  return { before, after };
}

/** An erasure must stay for good, since the files and older models still have that user. */
export function withoutErasedId(entry: StoredEntry, salt: string): StoredEntry {
  if (Array.isArray(entry) || entry.type !== 'erase') return entry;
  return { type: 'erased', digest: digestOf(entry.userId, salt), salt };
}
