import { hash, randomBytes } from 'node:crypto';
import { epochNow } from '../../common/epoch-now.js';
import { InputError } from '../../common/input-error.js';
import { type Erasure, erasureOf } from '../../models/events/erasure.js';
import type { SavedTally } from '../../models/insights/tally.js';
import type { Fingerprint } from '../../models/ratings/fingerprint.js';
import type { LogPage, LogPosition, LogReading } from '../../models/ratings/log-position.js';
import { decode, encode, type NewEntry, onArrival, type StoredEntry } from './batch-text.js';
import { checkFormat, HASHED, type LogDatabase, timeOfStamp } from './log-database.js';
import { KeyReusedError } from './log-errors.js';
import * as sql from './log-sql.js';

/** The positions that one statement searches for erasures. */
const SEARCHED_AT_ONCE = 1_000_000;

export interface StoredPage extends Omit<LogPage, 'batches'> {
  readonly batches: readonly (readonly [start: number, entries: StoredEntry[]])[];
}

/** The durable list of what the service has accepted. Only compaction ever takes anything out. */
export class RatingsLog {
  /** That of the log which was first found here. */
  private id: string | undefined;

  constructor(readonly database: LogDatabase) {}

  /** Resolves once all are durable: to false if `key` shows that they were stored before. */
  async append(entries: readonly NewEntry[], key?: string): Promise<boolean> {
    if (entries.length === 0) return true;
    const now = epochNow();
    // Without the time of arrival, which a retry does not share.
    const digest =
      key === undefined ? null : hash('sha256', JSON.stringify(entries.map(encode)), 'base64');
    const earlier = await this.database.insert({
      size: entries.length,
      nonce: randomBytes(6).toString('base64url'),
      key: key ?? null,
      hashedKey: key === undefined ? null : hashed(key),
      digest,
      ratings: JSON.stringify(entries.map((entry) => encode(onArrival(entry, now)))),
    });
    if (earlier !== undefined && earlier !== digest) throw new KeyReusedError();
    return earlier === undefined;
  }

  async hasKey(key: string | undefined): Promise<boolean> {
    return key !== undefined && (await this.database.rows(sql.SELECT_KEY, hashed(key))).length > 0;
  }

  /**
   * What follows `after`, up to at least where the log ends now; always one page or more. If this
   * log has no such position, it is read from its start.
   */
  async *pages(after?: LogPosition): AsyncGenerator<LogPage> {
    for await (const page of this.storedPages(after)) {
      const now = epochNow();
      const batches = page.batches.map(([, entries]) => entries.map((one) => decode(one, now)));
      yield { ...page, batches };
    }
  }

  async *storedPages(after?: LogPosition): AsyncGenerator<StoredPage> {
    let goal = Infinity;
    do {
      let row = await this.pageRow(after?.position ?? 0);
      const startedOver = after !== undefined && !leadsTo(after, row);
      if (startedOver) row = await this.pageRow(0);
      goal = Math.min(goal, row.size);
      const page = { ...pageOf(row), startedOver };
      after = page.end;
      yield page;
    } while (after.position < goal);
  }

  /** A page that was read before, as it is now. */
  async pageBetween(from: number, to: number): Promise<Omit<StoredPage, 'startedOver'>> {
    return pageOf(await this.pageRow(from, to));
  }

  /** The whole log, for those who read files. */
  async reading(): Promise<LogReading> {
    return {
      pages: this.pages(),
      pagesAfter: (position) => this.pages(position),
      fingerprint: await this.fingerprint(),
    };
  }

  /** Gives the log's id and size. Throws unless it can be read. */
  async check(): Promise<sql.HeadRow> {
    return this.checked((await this.database.rows<sql.HeadRow>(sql.SELECT_HEAD))[0]);
  }

  async erasures(): Promise<Erasure[]> {
    const { id, size } = await this.check();
    const erasures: Erasure[] = [];
    for (let from = 0; from < size; from += SEARCHED_AT_ONCE) {
      const range = [from, from + SEARCHED_AT_ONCE];
      const rows = await this.database.rows<{ ratings: string }>(sql.SELECT_ERASURES, ...range);
      for (const entry of rows.flatMap(({ ratings }) => JSON.parse(ratings) as StoredEntry[])) {
        const erasure = !Array.isArray(entry) && erasureOf(entry, id);
        if (erasure) erasures.push(erasure);
      }
    }
    return erasures;
  }

  /** Of the data set that the log belongs to. */
  async fingerprint(): Promise<Fingerprint | undefined> {
    const [row] = await this.database.rows<{ digest: string | null }>(sql.SELECT_FINGERPRINT);
    return row?.digest ? (JSON.parse(row.digest) as Fingerprint) : undefined;
  }

  async setFingerprint(fingerprint: Fingerprint | undefined): Promise<void> {
    await this.database.rows(sql.SET_FINGERPRINT, fingerprint ? JSON.stringify(fingerprint) : null);
  }

  /** How many entries the saved tally has counted; 0 if there is none. */
  async tallyPosition(): Promise<number> {
    const [row] = await this.database.rows<{ stamp: string }>(sql.SELECT_TALLY_POSITION);
    return Number(row?.stamp ?? 0);
  }

  async savedTally(): Promise<{ position: number; tally: SavedTally } | undefined> {
    const [row] = await this.database.rows<{ stamp: string; ratings: string }>(sql.SELECT_TALLY);
    return row?.stamp
      ? { position: Number(row.stamp), tally: JSON.parse(row.ratings) as SavedTally }
      : undefined;
  }

  async saveTally(position: number, tally: SavedTally): Promise<void> {
    await this.database.rows(
      sql.SET_TALLY,
      String(position).padStart(16, '0'),
      JSON.stringify(tally),
    );
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private async pageRow(from: number, to = Number.MAX_SAFE_INTEGER): Promise<sql.PageRow> {
    return this.checked((await this.database.rows<sql.PageRow>(sql.SELECT_PAGE, from, to))[0]);
  }

  private checked<Row extends sql.HeadRow>(row: Row): Row {
    checkFormat(row.format);
    if ((this.id ??= row.id) === row.id) return row;
    throw new InputError('Another ratings log has taken the place of the one that was opened.');
  }
}

/**
 * Compaction may have removed the batch before a position, and then an older one stands there. A log
 * that was restored and has grown again has a later one.
 */
function leadsTo({ id, position, stamp }: LogPosition, row: sql.PageRow): boolean {
  if (id !== row.id || position > row.size) return false;
  if (row.stampBefore === stamp || row.stampBefore === null) return true;
  return timeOfStamp(stamp) > 0 && timeOfStamp(row.stampBefore) <= timeOfStamp(stamp);
}

function hashed(key: string): string {
  return HASHED + hash('sha256', key, 'hex');
}

function pageOf({ id, next, lastStamp, batches }: sql.PageRow): Omit<StoredPage, 'startedOver'> {
  return {
    batches: JSON.parse(`[${batches ?? ''}]`) as StoredPage['batches'],
    end: { id, position: next, stamp: lastStamp },
  };
}
