import type { LogPage } from '../../models/ratings/log-position.js';
import { LogMissingError } from './log-errors.js';
import { openLog } from './open-log.js';

/** The whole log. A first training comes before any log, so a missing one is only a warning. */
export async function* pagesForTraining(
  location: string,
  warn: (message: string) => void,
): AsyncGenerator<LogPage> {
  const log = await openLog(location, { create: false });
  try {
    yield* log.pages();
  } catch (error) {
    if (!(error instanceof LogMissingError)) throw error;
    warn(`${error.message} Training on the files alone; usher serve makes the log.`);
  } finally {
    await log.close();
  }
}
