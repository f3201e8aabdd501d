import type { Id } from '../models/ids.js';
import {
  type Compaction,
  compactLog as compact,
} from '../services/ratings/compaction/compact-log.js';
import { exportToFolder } from '../services/ratings/export-log.js';
import { withLog } from '../services/ratings/open-log.js';

/** As `usher log compact`. */
export function compactLog(ratingsLog: string): Promise<Compaction> {
  return withLog(ratingsLog, compact);
}

/** As `usher log export --out`. Gives the number of entries. */
export function exportLog(
  ratingsLog: string,
  out: string,
  { user }: { user?: Id } = {},
): Promise<number> {
  return withLog(ratingsLog, (log) => exportToFolder(log, out, user));
}

/** As `usher log unbind`. */
export function unbindLog(ratingsLog: string): Promise<void> {
  return withLog(ratingsLog, (log) => log.setFingerprint(undefined));
}
