import type { MovieChange } from '../../models/catalogue/movie-fields.js';
import { apply, type EntrySink } from '../../models/events/apply.js';
import { isUserEvent, type LogEntry, type UserDigest } from '../../models/events/entry.js';
import type { UserEvent } from '../../models/events/event-fields.js';
import { type MarkType, MOST_SHOWN } from '../../models/events/marks.js';
import { KIND, type Seen } from '../../models/events/seen.js';
import { UserDigests } from '../../models/events/user-digests.js';
import { type Id, IdIndex } from '../../models/ids.js';
import { decode, type StoredEntry } from './batch-text.js';
import type { RatingsLog } from './ratings-log.js';

/** `removed` was erased, forgotten or deleted. `replaced` changes nothing, given the entries that stay. */
export type EntryStatus = 'kept' | 'replaced' | 'removed';

/** The numbers of the entries that still count between a user and a movie. */
interface Pair {
  rate?: number;
  thumb?: number;
  watch?: number;
  click?: number;
  dismiss?: number;
  shown?: number[];
  forget?: number;
}

interface Movie {
  deletedAt: number;
  isDeleted: boolean;
  /** The first since it was last deleted, which makes it exist. */
  firstPut?: number;
  /** The put that last gave each field. */
  readonly fields: Map<string, number>;
}

/**
 * Finds the entries of a log that still count, for compaction and export. An entry is dropped only in
 * favour of one that stays, so a reader reaches the same state however far a compaction has got.
 */
export class LiveEntries implements EntrySink {
  /** The entries in each batch that was read, by its start. An entry's number is that start plus its place. */
  private readonly lengths = new Map<number, number>();
  private readonly users = new IdIndex([]);
  private readonly digests = new UserDigests([this.users]);
  private readonly pairs = new Map<Id, Map<Id, Pair>>();
  private readonly erasedAt = new Map<Id, number>();
  private readonly movies = new Map<Id, Movie>();
  private number = 0;

  static async of(log: RatingsLog): Promise<LiveEntries> {
    const live = new LiveEntries();
    for await (const { batches, startedOver } of log.storedPages()) {
      if (startedOver)
        throw new Error('The ratings log was replaced while it was read. Try again.');
      for (const [start, entries] of batches) {
        live.lengths.set(start, entries.length);
        entries.forEach((stored, place) => {
          live.number = start + place;
          apply(live, decode(stored));
        });
      }
    }
    return live;
  }

  /** Undefined for a batch that came later, or that another compaction has changed since. */
  statusesOf(start: number, entries: readonly StoredEntry[]): EntryStatus[] | undefined {
    if (this.lengths.get(start) !== entries.length) return undefined;
    return entries.map((stored, place) => this.statusOf(decode(stored), start + place));
  }

  /** Whether the batch was there when the log was read. */
  covers(start: number): boolean {
    return this.lengths.has(start);
  }

  see(event: UserEvent, { kind }: Seen): void {
    const pair = this.pairOf(event);
    if (kind === KIND.watch) {
      if (pair.rate === undefined && pair.thumb === undefined) pair.watch = this.number;
    } else if (kind === KIND.rate)
      [pair.rate, pair.thumb, pair.watch] = [this.number, undefined, undefined];
    else [pair.thumb, pair.watch] = [this.number, undefined];
  }

  mark(event: UserEvent, type: MarkType): void {
    const pair = this.pairOf(event);
    if (type === 'shown') pair.shown = [...(pair.shown ?? []), this.number].slice(-MOST_SHOWN);
    else pair[type] = this.number;
    if (type === 'click') pair.shown = undefined;
  }

  isDeleted(movieId: Id): boolean {
    return this.movies.get(movieId)?.isDeleted ?? false;
  }

  putMovie(change: MovieChange): void {
    const movie: Movie = this.movies.get(change.movieId) ?? {
      deletedAt: -1,
      isDeleted: false,
      fields: new Map(),
    };
    this.movies.set(change.movieId, movie);
    movie.isDeleted = false;
    movie.firstPut ??= this.number;
    for (const field of Object.keys(change)) movie.fields.set(field, this.number);
  }

  deleteMovie(movieId: Id): void {
    this.movies.set(movieId, { deletedAt: this.number, isDeleted: true, fields: new Map() });
  }

  forget(userId: Id, movieId: Id): void {
    this.pairsOf(userId).set(movieId, { forget: this.number });
  }

  erase(userId: Id): void {
    this.erasedAt.set(userId, this.number);
    this.pairs.delete(userId);
  }

  eraseByDigest(digest: UserDigest): void {
    const userId = this.digests.find(digest);
    if (userId !== undefined) this.erase(userId);
  }

  private statusOf(entry: LogEntry, number: number): EntryStatus {
    if (entry.type === 'erased' || entry.type === 'erase') return 'kept';
    const movie = this.movies.get(entry.type === 'putMovie' ? entry.movie.movieId : entry.movieId);
    if (movie && number < movie.deletedAt) return 'removed';
    if (entry.type === 'deleteMovie') return 'kept';
    if (entry.type === 'putMovie') {
      return [movie?.firstPut, ...(movie?.fields.values() ?? [])].includes(number)
        ? 'kept'
        : 'replaced';
    }
    const cameWhileDeleted = movie && movie.deletedAt >= 0 && number < (movie.firstPut ?? Infinity);
    if (cameWhileDeleted || number < (this.erasedAt.get(entry.userId) ?? -1)) return 'removed';
    const {
      forget = -1,
      rate,
      thumb,
      watch,
      click,
      dismiss,
      shown,
    } = this.pairs.get(entry.userId)?.get(entry.movieId) ?? {};
    if (number < forget) return 'removed';
    return !isUserEvent(entry) ||
      [rate, thumb, watch, click, dismiss].includes(number) ||
      shown?.includes(number)
      ? 'kept'
      : 'replaced';
  }

  private pairsOf(userId: Id): Map<Id, Pair> {
    let own = this.pairs.get(userId);
    if (own) return own;
    this.users.intern(userId);
    this.pairs.set(userId, (own = new Map<Id, Pair>()));
    return own;
  }

  private pairOf({ userId, movieId }: UserEvent): Pair {
    const own = this.pairsOf(userId);
    let pair = own.get(movieId);
    if (!pair) own.set(movieId, (pair = {}));
    return pair;
  }
}
