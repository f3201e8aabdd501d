import { createHash, randomUUID } from 'node:crypto';
import { canonicalId, type Id } from '../../models/ids.js';
import type { LogPage, LogPosition } from '../../models/ratings/log-position.js';
import type { Rating } from '../../models/ratings/ratings.js';
import { checkFormat, type LogDatabase } from './log-database.js';
import { KeyReusedError } from './log-errors.js';

/** Without a timestamp, it gets the time of its arrival. */
export type NewRating = Omit<Rating, 'timestamp'> & { readonly timestamp?: number };

type Entry = [userId: Id, movieId: Id, rating: number, timestamp: number];

/** A page ends with the batch that takes it to this many ratings. */
const PAGE_RATINGS = 10_000;

/** The durable, append-only list of the ratings that the service has accepted. */
export class RatingsLog {
  constructor(private readonly database: LogDatabase) {}

  /** Resolves once all are durable: to false if `key` shows that they were stored before. */
  async append(ratings: readonly NewRating[], key?: string): Promise<boolean> {
    if (ratings.length === 0) return true;
    // Without the time of arrival, which a retry does not share.
    const digest =
      key === undefined ? null : createHash('sha256').update(encode(ratings, -1)).digest('base64');
    const earlier = await this.database.insert({
      size: ratings.length,
      stamp: randomUUID(),
      key: key ?? null,
      digest,
      ratings: encode(ratings, Math.floor(Date.now() / 1000)),
    });
    if (earlier !== undefined && earlier !== digest) throw new KeyReusedError();
    return earlier === undefined;
  }

  /**
   * What follows `after`, up to at least where the log ends now; always one page or more. If this
   * log has no such position, it is read from its start.
   */
  async *pages(after?: LogPosition): AsyncGenerator<LogPage> {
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
    await this.database.select(0, 0);
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private async page(after?: LogPosition): Promise<LogPage & { size: number }> {
    const from = after?.position ?? 0;
    const row = await this.database.select(from, from + PAGE_RATINGS);
    checkFormat(row.format);
    if (after && (after.id !== row.id || after.stamp !== row.stampBefore)) {
      return { ...(await this.page()), startedOver: true };
    }
    const batches = (JSON.parse(`[${row.batches ?? ''}]`) as Entry[][]).map(decode);
    const position = batches.reduce((sum, batch) => sum + batch.length, from);
    if (position === from && from < row.size) {
      throw new Error(`The ratings log is damaged: it has no batch at position ${from}.`);
    }
    const end = { id: row.id, position, stamp: row.lastStamp };
    return { batches, end, startedOver: false, size: row.size };
  }
}

/** JSON keeps an id's type, and escapes what a text column cannot hold, such as NUL. */
function encode(ratings: readonly NewRating[], now: number): string {
  return JSON.stringify(
    ratings.map(({ userId, movieId, rating, timestamp = now }): Entry => [
      canonicalId(userId),
      canonicalId(movieId),
      rating,
      timestamp,
    ]),
  );
}

function decode(entries: readonly Entry[]): Rating[] {
  return entries.map(([userId, movieId, rating, timestamp]) => ({
    userId,
    movieId,
    rating,
    timestamp,
  }));
}
