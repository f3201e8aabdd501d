import pLimit from 'p-limit';
import { epochNow } from '../../../common/epoch-now.js';
import { mapInTurns } from '../../../common/map-in-turns.js';
import type { UserEvent } from '../../../models/events/event-fields.js';
import type { ListSource } from '../../../models/insights/recommendation-id.js';
import { Tally } from '../../../models/insights/tally.js';
import type { LogPosition } from '../../../models/ratings/log-position.js';
import { decode } from '../batch-text.js';
import type { RatingsLog, StoredPage } from '../ratings-log.js';

const MOST_TRIES = 5;

/** An event that has counted for a list, with the position of its batch. */
export interface Counted {
  readonly event: UserEvent;
  readonly list: ListSource;
  readonly position: number;
}

interface Reading {
  readonly tally: Tally;
  readonly end: LogPosition;
}

/** Keeps a tally level with a log: the one that compaction saved, and all entries since. It reads nothing until it is asked. */
export class TallyReader {
  private reading: Reading | undefined;
  private readonly inTurn = pLimit(1);
  private next: Promise<Reading> | undefined;

  /** `watch.from` gives the position from which `watch.onCounted` wants to hear. */
  constructor(
    private readonly log: RatingsLog,
    private readonly watch?: { from(): number; onCounted(counted: Counted): void },
  ) {}

  /** With all that the log holds now. Callers share a read. */
  async current(): Promise<Tally> {
    return (await this.catchUp()).tally;
  }

  async save(): Promise<void> {
    const { tally, end } = await this.catchUp();
    await this.log.saveTally(end.position, tally.saved(epochNow()));
  }

  private catchUp(): Promise<Reading> {
    return (this.next ??= this.inTurn(async () => {
      this.next = undefined;
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        // A read that fails halfway leaves nothing to go on from.
        const earlier = this.reading;
        this.reading = undefined;
        this.reading = await this.readOn(earlier);
        if (this.reading) return this.reading;
      }
      throw new Error('The ratings log was compacted again and again while it was read.');
    }));
  }

  /** Undefined if a restore or a compaction has changed what was still to be read. */
  private async readOn(earlier: Reading | undefined): Promise<Reading | undefined> {
    const { log, watch } = this;
    const [tally, now] = [earlier?.tally ?? new Tally(), epochNow()];
    let saved = earlier ? undefined : await log.savedTally();
    const from = earlier?.end.position ?? saved?.position ?? 0;
    const counted: Counted[] = [];
    const restore = (): void => {
      if (saved) tally.restore(saved.tally);
      saved = undefined;
    };
    const take = ([position, entries]: StoredPage['batches'][number]): void => {
      const isWatched = watch && position >= Math.max(from, watch.from());
      tally.onCounted = isWatched
        ? (event, list) => counted.push({ event, list, position })
        : undefined;
      if (position >= from) restore();
      for (const entry of entries.map((stored) => decode(stored, now))) {
        if (position >= from) tally.take(entry);
        else tally.recall(entry, now);
      }
    };
    let end = earlier?.end;
    for await (const page of log.storedPages(end)) {
      if (page.startedOver) return undefined;
      await mapInTurns(page.batches, take);
      end = page.end;
    }
    restore();
    if (!end || (await log.tallyPosition()) > from) return undefined;
    for (const one of counted) watch?.onCounted(one);
    return { tally, end };
  }
}
