import { packedRow, range } from '../../../models/arrays.js';
import { mergedChange, type MovieChange } from '../../../models/catalogue/movie-fields.js';
import { apply, type EntrySink } from '../../../models/events/apply.js';
import { Cutoffs } from '../../../models/events/cutoffs.js';
import { type LogEntry, type UserDigest } from '../../../models/events/entry.js';
import { type Erasure, erasureOf } from '../../../models/events/erasure.js';
import type { UserEvent } from '../../../models/events/event-fields.js';
import type { MarkType } from '../../../models/events/mark.js';
import { Marks } from '../../../models/events/marks.js';
import { afterSeeing, KIND, type Seen } from '../../../models/events/seen.js';
import { UserDigests } from '../../../models/events/user-digests.js';
import { type Id, IdIndex } from '../../../models/ids.js';
import type { Fingerprint } from '../../../models/ratings/fingerprint.js';
import { type LogPosition, type LogReading } from '../../../models/ratings/log-position.js';
import { transpose } from '../../../models/ratings/rating-matrix.js';
import { type Limits, ViewerLimits } from '../../../models/events/viewer-limits.js';
import { type ExperimentEntry, Experiments } from '../../../models/insights/experiments.js';

const FORGOTTEN = -1;

/** What the log's events add up to between a user and a movie, before the files are considered. */
export interface LoggedPair {
  readonly userId: Id;
  readonly movieId: Id;
  /** A watch only stands for the pair's viewing, which is in its mark. */
  readonly seen: Seen;
  /** The place in the log of the event that last changed it. */
  readonly place: number;
}

/** What a whole log adds up to. `applyLog` lays it over the files. */
export class LogState implements EntrySink {
  readonly marks = new Marks();
  readonly limits = new ViewerLimits();
  readonly experiments = new Experiments();
  readonly cutoffs = new Cutoffs();
  /** Every erasure, as a model and a store keep it. */
  readonly erasures: Erasure[] = [];
  /** Each movie's changes as one. */
  readonly changes = new Map<Id, MovieChange>();
  /** When each of those was first put. */
  readonly arrivals = new Map<Id, number>();
  /** The files no longer count for these users, movies and pairs, even if they have come back. */
  readonly erased = new Set<Id>();
  readonly onceDeleted = new Set<Id>();
  readonly forgotten: (readonly [userId: Id, movieId: Id])[] = [];
  /** Erased users whom the files may have. */
  readonly digests: UserDigest[] = [];
  /** The movies that are deleted at the end of the log. */
  readonly deleted = new Set<Id>();
  /** Undefined where there is no log yet. */
  end: LogPosition | undefined;
  /** Of the data set that the log belongs to. */
  fingerprint: Fingerprint | undefined;
  private readonly users = new IdIndex([]);
  private readonly movies = new IdIndex([]);
  private readonly ownDigests = new UserDigests([this.users, this.marks.users, this.limits.users]);
  /** In columns, since there may be tens of millions. */
  private readonly entries: Record<'users' | 'movies' | 'kinds' | 'values' | 'times', number[]> = {
    users: [],
    movies: [],
    kinds: [],
    values: [],
    times: [],
  };

  static async read({
    pages = [],
    fingerprint,
    erasures = [],
  }: LogReading = {}): Promise<LogState> {
    const log = Object.assign(new LogState(), { fingerprint });
    const take = (entry: LogEntry, salt: string): void => {
      if (entry.type === 'putMovie' && !log.changes.has(entry.movie.movieId))
        log.arrivals.set(entry.movie.movieId, entry.timestamp ?? 0);
      apply(log, entry);
      const erasure = erasureOf(entry, salt);
      if (erasure) log.erasures.push(erasure);
    };
    for await (const { batches, end } of pages) {
      for (const batch of batches) for (const entry of batch) take(entry, end.id);
      log.end = end;
    }
    for (const erasure of erasures) take(erasure, erasure.salt);
    return log;
  }

  get isEmpty(): boolean {
    return !this.end?.position && this.erasures.length === 0;
  }

  /** The stars of every rating that was sent, replaced or not. */
  get stars(): number[] {
    return this.entries.values.filter((value) => !Number.isNaN(value));
  }

  /** User by user, and oldest first. */
  *pairs(): Generator<LoggedPair> {
    const { users, movies, kinds, values, times } = this.entries;
    const places = transpose(
      { offsets: range(users.length + 1), columns: Uint32Array.from(users) },
      this.users.size,
    );
    for (let user = 0; user < this.users.size; user++) {
      if (this.users.isRetired(user)) continue;
      const pairs = new Map<number, LoggedPair>();
      for (const place of packedRow(places, user)) {
        const [movie, kind, time] = [movies[place], kinds[place], times[place]];
        const before = pairs.get(movie);
        const seen =
          kind !== FORGOTTEN && afterSeeing(before?.seen, { kind, value: values[place], time });
        if (seen === before?.seen) continue;
        pairs.delete(movie);
        if (!seen || this.movies.isRetired(movie)) continue;
        pairs.set(movie, {
          userId: this.users.idAt(user),
          movieId: this.movies.idAt(movie),
          seen,
          place,
        });
      }
      yield* pairs.values();
    }
  }

  see(
    { userId, movieId }: Pick<UserEvent, 'userId' | 'movieId'>,
    { kind, value, time }: Seen,
  ): void {
    const { users, movies, kinds, values, times } = this.entries;
    users.push(this.users.intern(userId));
    movies.push(this.movies.intern(movieId));
    kinds.push(kind);
    values.push(value);
    times.push(time);
  }

  mark(event: UserEvent, type: MarkType): void {
    const hasChanged = this.marks.record(event.userId, event.movieId, type, event);
    if (hasChanged && type === 'watch')
      this.see(event, { kind: KIND.watch, value: NaN, time: event.timestamp });
  }

  setLimits(userId: Id, limits: Limits): void {
    this.limits.set(userId, limits);
  }

  measure(entry: ExperimentEntry): void {
    if (entry.type !== 'enter') this.experiments.take(entry);
  }

  isDeleted(movieId: Id): boolean {
    return this.deleted.has(movieId);
  }

  putMovie(change: MovieChange): void {
    this.deleted.delete(change.movieId);
    this.changes.set(change.movieId, mergedChange(this.changes.get(change.movieId), change));
  }

  deleteMovie(movieId: Id): void {
    for (const ids of [this.deleted, this.onceDeleted]) ids.add(movieId);
    this.changes.delete(movieId);
    this.movies.retire(movieId);
    this.marks.deleteMovie(movieId);
  }

  forget(userId: Id, movieId: Id): void {
    this.forgotten.push([userId, movieId]);
    this.see({ userId, movieId }, { kind: FORGOTTEN, value: NaN, time: 0 });
    this.marks.forget(userId, movieId);
  }

  erase(userId: Id): void {
    this.erased.add(userId);
    this.users.retire(userId);
    this.marks.erase(userId);
    this.limits.erase(userId);
  }

  eraseByDigest(digest: UserDigest): void {
    const userId = this.ownDigests.find(digest);
    if (userId === undefined) this.digests.push(digest);
    else this.erase(userId);
  }
}
