import { applyEvent, type EventSink } from '../../../models/events/apply.js';
import type { UserEvent } from '../../../models/events/event-fields.js';
import {
  afterMarking,
  hasExpired,
  type Mark,
  type MarkType,
  NO_MARK,
  showingOf,
} from '../../../models/events/mark.js';
import { afterSeeing, KIND, type Seen } from '../../../models/events/seen.js';
import type { Id } from '../../../models/ids.js';
import { SHARE } from '../../../models/events/viewing.js';

/** What stands between a user and a movie, and the numbers of the events that it comes from. */
interface Pair {
  seen?: Seen;
  stars?: number;
  thumb?: number;
  mark: Mark;
  click?: number;
  dismiss?: number;
  /** The latest report of progress, and the latest that finished the movie. */
  watch?: number;
  finish?: number;
  shown?: Map<number, number>;
}

/**
 * Finds the events that no other has replaced. One is dropped only in favour of one that stays, so
 * a reader reaches the same answers however far a compaction has got.
 */
export class StandingEvents implements EventSink {
  private readonly pairs = new Map<Id, Map<Id, Pair>>();
  private number = 0;

  constructor(private readonly now: number) {}

  take(event: UserEvent, number: number): void {
    this.number = number;
    applyEvent(this, event);
  }

  *numbers(): Generator<number> {
    for (const own of this.pairs.values()) {
      for (const { seen, stars, thumb, click, dismiss, shown, watch, finish } of own.values()) {
        // Once a movie is seen, its clicks and showings no longer count.
        const marks = seen || finish ? [] : [click, ...(shown?.values() ?? [])];
        yield* [stars, thumb, dismiss, watch, finish, ...marks].filter(
          (number) => number !== undefined,
        );
      }
    }
  }

  see(event: UserEvent, next: Seen): void {
    const pair = this.pairOf(event);
    const after = afterSeeing(pair.seen, next);
    if (after === pair.seen) return;
    pair.seen = after;
    pair[next.kind === KIND.rate ? 'stars' : 'thumb'] = this.number;
    if (after.kind === KIND.rate) pair.thumb = undefined;
  }

  mark(event: UserEvent, type: MarkType): void {
    if (type === 'shown' && hasExpired(event.timestamp, this.now)) return;
    const pair = this.pairOf(event);
    const after = afterMarking(pair.mark, type, event);
    if (after === pair.mark) return;
    const [{ viewing }, { timestamp, value = 1 }] = [pair.mark, event];
    pair.mark = after;
    if (type === 'watch') {
      if (timestamp >= (viewing?.time ?? 0)) pair.watch = this.number;
      if (value >= SHARE.finished && timestamp === after.viewing?.finishedAt)
        pair.finish = this.number;
    } else if (type === 'shown') (pair.shown ??= new Map()).set(showingOf(event), this.number);
    else pair[type] = this.number;
    for (const showing of pair.shown?.keys() ?? [])
      if (!after.showings.includes(showing)) pair.shown?.delete(showing);
  }

  private pairOf({ userId, movieId }: UserEvent): Pair {
    let own = this.pairs.get(userId);
    if (!own) this.pairs.set(userId, (own = new Map<Id, Pair>()));
    let pair = own.get(movieId);
    if (!pair) own.set(movieId, (pair = { mark: NO_MARK }));
    return pair;
  }
}
