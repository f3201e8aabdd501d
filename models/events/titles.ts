// How one person's events become their history, in which a series is one title. Serving, sessions and training share it.
import type { Id } from '../ids.js';
import { afterMarking, type Mark, type Marking, type MarkType, markWith } from './mark.js';
import {
  afterSeeing,
  isFinished,
  isWatch,
  KIND,
  MOST_REWATCH_LEVEL,
  REWATCHED,
  type Seen,
} from './seen.js';
import {
  afterViewing,
  amountOf,
  SHARE,
  unfinishedKind,
  viewingOf,
  withViewing,
} from './viewing.js';

/** One person's marks and history, by canonical id. */
export interface Ledger {
  marks(): Iterable<readonly [movieId: Id, mark: Mark]>;
  markOf(movieId: Id): Mark;
  setMark(movieId: Id, mark: Mark): void;
  entryOf(movieId: Id): Seen | undefined;
  setEntry(movieId: Id, entry: Seen | undefined): void;
}

/**
 * A film's entry in a history changes with each event. What is said of an episode or a series is held in its mark
 * instead, and `settle` works the entries out from those. So an episode may join or leave a series at any time.
 */
export class Titles {
  constructor(private readonly seriesOf: (movieId: Id) => Id | undefined) {}

  /** For a rating or a thumb. Like `mark`, it says whether `settle` must follow. */
  see(ledger: Ledger, movieId: Id, seen: Seen): boolean {
    const mark = this.heldIfEpisode(ledger, movieId);
    if (mark.opinion === undefined)
      ledger.setEntry(movieId, afterSeeing(ledger.entryOf(movieId), seen));
    else
      ledger.setMark(
        movieId,
        markWith(mark, { opinion: afterSeeing(mark.opinion ?? undefined, seen) }),
      );
    return mark.opinion !== undefined;
  }

  mark(ledger: Ledger, movieId: Id, type: MarkType, event: Marking): boolean {
    const before = type === 'watch' ? this.heldIfEpisode(ledger, movieId) : ledger.markOf(movieId);
    const after = afterMarking(before, type, event);
    if (after === before) return false;
    ledger.setMark(movieId, after);
    if (type !== 'watch' || !after.viewing) return false;
    if (after.opinion === undefined)
      ledger.setEntry(movieId, withViewing(ledger.entryOf(movieId), after.viewing));
    return after.opinion !== undefined;
  }

  /** Moves what the history says of a movie into its mark, and does the same for its series. */
  hold(ledger: Ledger, movieId: Id): void {
    for (const id of [movieId, this.seriesOf(movieId) ?? movieId]) {
      const mark = ledger.markOf(id);
      if (mark.opinion === undefined) ledger.setMark(id, held(mark, ledger.entryOf(id)));
    }
  }

  /** Works out the entry of each title whose events are held. */
  settle(ledger: Ledger): void {
    const marks = [...ledger.marks()].filter(([, { opinion }]) => opinion !== undefined);
    const parts = new Map<Id, Mark[]>(marks.map(([id]) => [id, []]));
    for (const [id, mark] of marks) {
      const title = this.seriesOf(id) ?? id;
      if (!parts.has(title)) {
        this.hold(ledger, title);
        parts.set(title, [ledger.markOf(title)]);
      }
      parts.get(title)?.push(mark);
    }
    for (const [id, own] of parts) {
      const stated = this.seriesOf(id) === undefined ? ledger.markOf(id).opinion : undefined;
      ledger.setEntry(id, stated ?? entryOfParts(own));
    }
  }

  private heldIfEpisode(ledger: Ledger, movieId: Id): Mark {
    if (this.seriesOf(movieId) !== undefined) this.hold(ledger, movieId);
    return ledger.markOf(movieId);
  }
}

function held(mark: Mark, entry: Seen | undefined): Mark {
  if (!entry || !isWatch(entry.kind)) return markWith(mark, { opinion: entry ?? null });
  if (!isFinished(entry.kind)) return markWith(mark, { opinion: null });
  // A watch in the files leaves no mark. If the entry has the time of a report, that report is the later.
  const finish = viewingOf(1, entry.time);
  const { viewing = finish } = mark;
  return markWith(mark, {
    opinion: null,
    viewing:
      viewing.finishedAt === undefined || viewing.time < entry.time
        ? afterViewing(finish, viewing)
        : viewing,
  });
}

/** The latest opinion of any part. Without one, each doubling of the episodes counts as one of a film's views does. */
function entryOfParts(parts: readonly Mark[]): Seen | undefined {
  let [opinion, amount, time]: [Seen | undefined, number, number] = [undefined, 0, 0];
  for (const part of parts) {
    if (part.opinion) opinion = afterSeeing(opinion, part.opinion);
    if (!part.viewing) continue;
    amount += amountOf(part.viewing);
    time = Math.max(time, part.viewing.time);
  }
  if (opinion || amount === 0) return opinion;
  const level = Math.min(Math.round(Math.log2(amount)), MOST_REWATCH_LEVEL);
  const kind =
    amount < SHARE.finished ? unfinishedKind(amount) : level > 0 ? REWATCHED + level : KIND.watch;
  return { kind, value: NaN, time };
}
