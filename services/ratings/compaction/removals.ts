import type { MovieChange } from '../../../models/catalogue/movie-fields.js';
import { apply, type EntrySink } from '../../../models/events/apply.js';
import { Cutoffs } from '../../../models/events/cutoffs.js';
import { isUserEvent, type LogEntry, type UserDigest } from '../../../models/events/entry.js';
import type { Id } from '../../../models/ids.js';

/** `removed` was erased, forgotten or deleted. `replaced` changes nothing, given the entries that stay. */
export type EntryStatus = 'kept' | 'replaced' | 'removed';

interface Movie {
  readonly deletedAt: number;
  /** The put that last gave each field. Under '' is the first since the deletion, which makes the movie exist. */
  readonly puts: Map<string, number>;
  /** Since `labels` was last given: the put that last removed each label, and the first to add it after that. */
  readonly labels: Map<string, { removedAt?: number; addedAt?: number }>;
}

/** What a log's erasures, deletions and changes of movies do to its entries, which are numbered from 1. */
export class Removals implements EntrySink {
  readonly cutoffs = new Cutoffs();
  /** The same by number, since a removal also takes all that arrived before it. */
  private readonly byNumber = new Cutoffs();
  private readonly movies = new Map<Id, Movie>();
  /** The entry that last set each user's limits. */
  private readonly limits = new Map<Id, number>();
  private number = 0;

  take(entry: LogEntry, number: number): void {
    this.number = number;
    if (!isUserEvent(entry)) apply(this, entry);
  }

  /** Once all are taken. An event that is `kept` here may still have been replaced by another. */
  statusOf(entry: LogEntry, number: number): EntryStatus {
    if (entry.type === 'erase' || entry.type === 'erased') return 'kept';
    if (entry.type === 'startExperiment' || entry.type === 'endExperiment') return 'kept';
    // The saved tally takes its place.
    if (entry.type === 'enter')
      return this.byNumber.isErased(entry.userId, number) ? 'removed' : 'replaced';
    if (entry.type === 'putMovie' || entry.type === 'deleteMovie') {
      const movie = this.movieOf(entry.type === 'putMovie' ? entry.movie.movieId : entry.movieId);
      if (number < movie.deletedAt) return 'removed';
      const ofLabels = [...movie.labels.values()].flatMap((one) => [one.removedAt, one.addedAt]);
      const standing = [movie.deletedAt, ...movie.puts.values(), ...ofLabels];
      return standing.includes(number) ? 'kept' : 'replaced';
    }
    if (entry.type === 'limits') {
      if (this.byNumber.isErased(entry.userId, number)) return 'removed';
      return this.limits.get(entry.userId) === number ? 'kept' : 'replaced';
    }
    const { userId, movieId, type } = entry;
    const isRemoved =
      this.isDeleted(movieId) ||
      this.byNumber.drops({ userId, movieId, type, timestamp: number }) ||
      (isUserEvent(entry) && this.cutoffs.drops(entry));
    return isRemoved ? 'removed' : 'kept';
  }

  see(): void {}

  mark(): void {}

  measure(): void {}

  isDeleted(movieId: Id): boolean {
    return this.movies.get(movieId)?.puts.size === 0;
  }

  putMovie({ addLabels = [], removeLabels = [], ...change }: MovieChange): void {
    if (this.isDeleted(change.movieId)) this.byNumber.restart(change.movieId, this.number);
    const movie = this.movieOf(change.movieId);
    this.movies.set(change.movieId, movie);
    if (movie.puts.size === 0) movie.puts.set('', this.number);
    for (const field of Object.keys(change)) movie.puts.set(field, this.number);
    if (change.labels) movie.labels.clear();
    for (const label of removeLabels) movie.labels.set(label, { removedAt: this.number });
    for (const label of addLabels)
      movie.labels.set(label, { addedAt: this.number, ...movie.labels.get(label) });
  }

  deleteMovie(movieId: Id): void {
    this.movies.set(movieId, { deletedAt: this.number, puts: new Map(), labels: new Map() });
  }

  forget(userId: Id, movieId: Id): void {
    this.byNumber.forget(userId, movieId, this.number);
  }

  setLimits(userId: Id): void {
    this.limits.set(userId, this.number);
  }

  erase(userId: Id): void {
    this.byNumber.erase(userId, this.number);
  }

  eraseByDigest(digest: UserDigest): void {
    this.byNumber.eraseByDigest(digest, this.number);
  }

  private movieOf(movieId: Id): Movie {
    return this.movies.get(movieId) ?? { deletedAt: 0, puts: new Map(), labels: new Map() };
  }
}
