import { isUserEvent, type LogEntry } from '../../../models/events/entry.js';
import { withoutErased } from '../../../models/ratings/fingerprint.js';
import { encode } from '../batch-text.js';
import { LOG_FORMAT, type Rewrite } from '../log-database.js';
import type { RatingsLog } from '../ratings-log.js';
import { TallyReader } from '../tally/tally-reader.js';
import { expireKeys } from './expire-keys.js';
import { judgedPages } from './judge-entries.js';

/** Entries in the part of the log that was compacted. */
export interface Compaction {
  readonly before: number;
  readonly after: number;
}

/**
 * Shrinks each batch in place, removes the emptied ones, and hides the ids of erased users. Positions
 * stay, and every step leaves a log with the same meaning, so services may go on and a kill does no harm.
 */
export async function compactLog(log: RatingsLog): Promise<Compaction> {
  const { database } = log;
  const { format, size } = await log.check();
  if (format < LOG_FORMAT) await database.rows(`UPDATE usher_log SET format = ${LOG_FORMAT}`);
  let [before, after] = [0, 0];
  let [needsTally, hasTally] = [(await log.tallyPosition()) > 0, false];
  for await (const batches of judgedPages(log)) {
    needsTally ||=
      batches?.some(({ entries }) => entries.some(({ entry }) => isTallied(entry))) ?? false;
    // It is saved before anything that it counts is dropped. By now the end of the last page is known, so it reaches that far.
    if (needsTally && !hasTally) await new TallyReader(log).save();
    hasTally = needsTally;
    const rewrites: Rewrite[] = [];
    for (const { start, stored, entries } of batches ?? []) {
      const kept = entries.flatMap(({ entry, status }) =>
        status === 'kept' ? [encode(entry)] : [],
      );
      const rewrite = { start, before: JSON.stringify(stored), after: JSON.stringify(kept) };
      if (rewrite.after !== rewrite.before || kept.length === 0) rewrites.push(rewrite);
      before += stored.length;
      after += kept.length;
    }
    if (rewrites.length > 0) await database.rewrite(rewrites);
  }
  await expireKeys(database, size);
  const fingerprint = await log.fingerprint();
  if (fingerprint) await log.setFingerprint(withoutErased(fingerprint, await log.erasures()));
  await database.reclaim();
  return { before, after };
}

function isTallied(entry: LogEntry): boolean {
  return isUserEvent(entry)
    ? entry.recommendationId !== undefined
    : entry.type === 'startExperiment';
}
