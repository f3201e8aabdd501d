import { markWith } from '../../../models/events/mark.js';
import type { Marks } from '../../../models/events/marks.js';
import { afterSeeing, isWatch, type Seen } from '../../../models/events/seen.js';
import { type Ledger, Titles } from '../../../models/events/titles.js';
import { compareIds, type Id } from '../../../models/ids.js';

/** Gathers what each person has done with series and episodes, and makes one entry of each series. The rest goes into the marks. */
export class SeriesEntries {
  /** Of all episodes and series. */
  readonly ids: ReadonlySet<Id>;
  private readonly byUser = new Map<Id, Map<Id, Seen | undefined>>();

  constructor(
    private readonly marks: Marks,
    private readonly seriesIds: ReadonlyMap<Id, Id>,
  ) {
    this.ids = new Set([...seriesIds].flat());
  }

  /** The files keep no watch under an opinion, so an episode that they have rated counts as finished. */
  takeFromFiles(userId: Id, movieId: Id, seen: Seen): void {
    this.entriesOf(userId).set(movieId, seen);
    if (
      !isWatch(seen.kind) &&
      this.seriesIds.has(movieId) &&
      !this.marks.get(userId, movieId).viewing
    )
      this.marks.record(userId, movieId, 'watch', { timestamp: seen.time });
  }

  takeFromLog(userId: Id, movieId: Id, seen: Seen): void {
    const entries = this.entriesOf(userId);
    const before = entries.get(movieId);
    // A finish in the files must reach the mark before an opinion takes its place.
    if (before && isWatch(before.kind))
      new Titles(() => undefined).hold(this.ledgerOf(userId), movieId);
    if (isWatch(seen.kind)) return void entries.set(movieId, before);
    const mark = this.marks.get(userId, movieId);
    if (mark.opinion === undefined) entries.set(movieId, afterSeeing(before, seen));
    else this.marks.set(userId, movieId, markWith(mark, { opinion: seen }));
  }

  *settled(): Generator<readonly [userId: Id, seriesId: Id, entry: Seen]> {
    const titles = new Titles((movieId) => this.seriesIds.get(movieId));
    for (const [userId, entries] of [...this.byUser].sort(([a], [b]) => compareIds(a, b))) {
      const ledger = this.ledgerOf(userId);
      // In a fixed order, since the engines give their rows in any.
      const oldestFirst = [...entries].sort(
        ([a, first], [b, second]) => (first?.time ?? 0) - (second?.time ?? 0) || compareIds(a, b),
      );
      for (const [movieId] of oldestFirst) titles.hold(ledger, movieId);
      titles.settle(ledger);
      for (const [movieId, entry] of entries) if (entry) yield [userId, movieId, entry];
    }
  }

  private entriesOf(userId: Id): Map<Id, Seen | undefined> {
    const entries = this.byUser.get(userId) ?? new Map<Id, Seen | undefined>();
    this.byUser.set(userId, entries);
    return entries;
  }

  private ledgerOf(userId: Id): Ledger {
    const [{ marks }, entries] = [this, this.entriesOf(userId)];
    return {
      marks: () => marks.of(userId),
      markOf: (movieId) => marks.get(userId, movieId),
      setMark: (movieId, mark) => marks.set(userId, movieId, mark),
      entryOf: (movieId) => entries.get(movieId),
      setEntry: (movieId, entry) => void entries.set(movieId, entry),
    };
  }
}
