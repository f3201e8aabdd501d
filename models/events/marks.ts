import { compareIds, type Id, IdIndex } from '../ids.js';
import {
  afterMarking,
  type Mark,
  type Marking,
  type MarkType,
  merged,
  NO_MARK,
  stillCounts,
} from './mark.js';
import { packMarks, StoredMarks, type TrainedMarks } from './stored-marks.js';

/** Sets a mark in one user's row. A row is in the order of its latest watches and dismissals, which settles ties of time. */
export function setInRow<Key>(row: Map<Key, Mark>, key: Key, mark: Mark): void {
  const { viewing, dismissedAt } = row.get(key) ?? NO_MARK;
  const isSame =
    viewing?.time === mark.viewing?.time &&
    viewing?.share === mark.viewing?.share &&
    dismissedAt === mark.dismissedAt;
  if (!isSame) row.delete(key);
  row.set(key, mark);
}

/** Every user's marks: the trained ones, and those that came since. */
export class Marks {
  readonly users: IdIndex;
  private readonly movies: IdIndex;
  private readonly stored: StoredMarks;
  /** The whole row of each user who has changed. */
  private readonly changed = new Map<number, Map<number, Mark>>();

  constructor(trained = packMarks([])) {
    this.users = new IdIndex(trained.userIds);
    this.movies = new IdIndex(trained.movieIds);
    this.stored = new StoredMarks(trained);
  }

  /** With `onlyOpen`, it may leave out those that say no more than that a movie was finished. */
  of(userId: Id, onlyOpen = false): [movieId: Id, mark: Mark][] {
    const user = this.users.indexOf(userId);
    if (user === undefined) return [];
    const found: [Id, Mark][] = [];
    for (const [movie, mark] of this.changed.get(user) ?? this.stored.rowOf(user, onlyOpen)) {
      if (!this.movies.isRetired(movie)) found.push([this.movies.idAt(movie), mark]);
    }
    return found;
  }

  /** For a pair that is about to change. */
  get(userId: Id, movieId: Id): Mark {
    const [user, movie] = [this.users.indexOf(userId), this.movies.indexOf(movieId)];
    return (
      (user !== undefined && movie !== undefined && this.rowToChange(user).get(movie)) || NO_MARK
    );
  }

  set(userId: Id, movieId: Id, mark: Mark): void {
    setInRow(this.rowToChange(this.users.intern(userId)), this.movies.intern(movieId), mark);
  }

  /** Says whether it changed anything. */
  record(userId: Id, movieId: Id, type: MarkType, event: Marking): boolean {
    const before = this.get(userId, movieId);
    const after = afterMarking(before, type, event);
    if (after !== before) this.set(userId, movieId, after);
    return after !== before;
  }

  /** Adds marks that arrived later. */
  follow(later: Marks): void {
    for (const userId of later.users.ids()) {
      for (const [movieId, next] of later.of(userId))
        this.set(userId, movieId, merged(this.get(userId, movieId), next));
    }
  }

  forget(userId: Id, movieId: Id): void {
    const [user, movie] = [this.users.indexOf(userId), this.movies.indexOf(movieId)];
    if (user !== undefined && movie !== undefined) this.rowToChange(user).delete(movie);
  }

  erase(userId: Id): void {
    this.changed.delete(this.users.retire(userId) ?? -1);
  }

  deleteMovie(movieId: Id): void {
    this.movies.retire(movieId);
  }

  /** As a model stores those that still count. */
  packed(now: number): TrainedMarks {
    const isKept = ([, mark]: [Id, Mark]): boolean =>
      stillCounts(mark, now) || mark.opinion === null;
    return packMarks(
      [...this.users.ids()]
        .sort(compareIds)
        .map((userId) => ({ userId, own: this.of(userId).filter(isKept) }))
        .filter(({ own }) => own.length > 0),
    );
  }

  private rowToChange(user: number): Map<number, Mark> {
    let row = this.changed.get(user);
    if (!row) this.changed.set(user, (row = new Map(this.stored.rowOf(user))));
    return row;
  }
}
