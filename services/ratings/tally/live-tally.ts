import { setTimeout } from 'node:timers/promises';
import { isUserEvent } from '../../../models/events/entry.js';
import type { NewEvent, UserEvent } from '../../../models/events/event-fields.js';
import { canonicalId } from '../../../models/ids.js';
import type { Entered } from '../../../models/insights/experiments.js';
import type { ListSource } from '../../../models/insights/recommendation-id.js';
import { Tally } from '../../../models/insights/tally.js';
import type { NewEntry } from '../batch-text.js';
import type { LiveRatings } from '../live-ratings.js';
import { TallyReader } from './tally-reader.js';

/** Notes wait this long for others, or after a failure, and beyond `most` they are lost. */
const NOTES = { ms: 100, retryMs: 1000, most: 200_000, perBatch: 10_000 };
/** A write waits no longer than this to be counted. The first may have a whole log to read. */
const PATIENCE_MS = 250;

/** A write of this process that is not yet counted. */
interface OwnWrite {
  readonly from: number;
  readonly events: ReadonlySet<string>;
}

const keyOf = ({ type, userId, movieId, value, recommendationId }: NewEvent): string =>
  JSON.stringify([type, canonicalId(userId), canonicalId(movieId), value, recommendationId]);

/** A service's part in measuring. It notes who has entered an experiment, and tells which of its own writes have counted. */
export class LiveTally {
  private reader: TallyReader | undefined;
  private readonly notes: NewEntry[] = [];
  private flushing: Promise<void> = Promise.resolve();
  private isFlushDue = false;
  private readonly own = new Set<OwnWrite>();
  private isClosed = false;

  constructor(
    private readonly live: LiveRatings,
    private readonly onCounted?: (event: UserEvent, list: ListSource) => void,
  ) {}

  /** Without a log, it is empty. */
  async current(): Promise<Tally> {
    await this.flush();
    return (await this.readerOf()?.current()) ?? new Tally();
  }

  /** No list waits for its note, or fails with it. */
  readonly note = (entered: Entered): void => {
    if (this.notes.length < NOTES.most) this.notes.push(entered);
    this.flushIn(NOTES.ms);
  };

  /** Every replica reads every event, so each gives `onCounted` only those that it has stored itself. */
  async counting(entries: readonly NewEntry[], write: () => Promise<boolean>): Promise<void> {
    const names = (event: NewEvent): boolean => event.recommendationId !== undefined;
    const events = entries
      .filter(isUserEvent)
      .filter((event) => names(event) || event.type === 'watch');
    const own = { from: this.live.position, events: new Set(events.map(keyOf)) };
    if (events.length === 0) return void (await write());
    this.own.add(own);
    let counted: Promise<unknown> | undefined;
    try {
      // A service whose events never name a list is spared the tally.
      if ((await write()) && (this.reader ?? this.live.namesLists))
        counted = this.readerOf()
          ?.current()
          .catch(() => undefined);
      if (counted) await Promise.race([counted, setTimeout(PATIENCE_MS, null, { ref: false })]);
    } finally {
      void Promise.resolve(counted).then(() => this.own.delete(own));
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.flush();
  }

  private readerOf(): TallyReader | undefined {
    const { log } = this.live.storeLog;
    return (this.reader ??=
      log &&
      new TallyReader(log, {
        from: () => Math.min(...Array.from(this.own, ({ from }) => from)),
        onCounted: ({ event, list, position }) => {
          const key = keyOf(event);
          if ([...this.own].some(({ from, events }) => position >= from && events.has(key)))
            this.onCounted?.(event, list);
        },
      }));
  }

  private flushIn(ms: number): void {
    if (this.isFlushDue || this.isClosed) return;
    this.isFlushDue = true;
    void setTimeout(ms, null, { ref: false }).then(() => {
      this.isFlushDue = false;
      return this.isClosed ? undefined : this.flush();
    });
  }

  private flush(): Promise<void> {
    return (this.flushing = this.flushing.then(async () => {
      try {
        // Only those that wait now, or a busy service would never be done.
        for (let left = this.notes.length; left > 0; left -= NOTES.perBatch) {
          const batch = this.notes.slice(0, NOTES.perBatch);
          await this.live.append(batch);
          this.notes.splice(0, batch.length);
        }
      } catch {
        this.flushIn(NOTES.retryMs);
      }
    }));
  }
}
