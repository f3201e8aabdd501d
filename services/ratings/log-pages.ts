import type { LogPage } from '../../models/ratings/log-position.js';
import { LogMissingError } from './log-errors.js';
import { openLog } from './open-log.js';

/** A whole log, for those who read files. A missing one is an error, unless there is an `onMissing`. */
export async function* logPages(
  location: string,
  onMissing?: (message: string) => void,
): AsyncGenerator<LogPage> {
  const log = await openLog(location, { create: false });
  try {
    yield* log.pages();
  } catch (error) {
    if (!onMissing || !(error instanceof LogMissingError)) throw error;
    onMissing(error.message);
  } finally {
    await log.close();
  }
}
