import { packRows } from '../arrays.js';
import { compareIds, type Id, IdIndex } from '../ids.js';
import { f64, list, packed, part, type StoredOf } from '../store/part.js';

export type MarkType = 'click' | 'dismiss' | 'shown';

/** A pair's last click, dismissal and showings since that click, as one whole number. 0 is none. */
export type Mark = number;

/** Showings are counted up to this many. */
export const MOST_SHOWN = 12;
const DISMISSED = 16;
const CLICKED = 32;
const PER_SECOND = 64;

export const timesShown = (mark: Mark): number => mark % DISMISSED;
export const isDismissed = (mark: Mark): boolean => mark % CLICKED >= DISMISSED;
export const clickTime = (mark: Mark): number | undefined =>
  mark % PER_SECOND >= CLICKED ? Math.floor(mark / PER_SECOND) : undefined;

export function afterMarking(mark: Mark, type: MarkType, time: number): Mark {
  if (type === 'shown') return timesShown(mark) < MOST_SHOWN ? mark + 1 : mark;
  if (type === 'dismiss') return isDismissed(mark) ? mark : mark + DISMISSED;
  return time * PER_SECOND + CLICKED + (isDismissed(mark) ? DISMISSED : 0);
}

/** A row of movies per user, with the mark of each. They are numbered apart from the ratings' ids. */
export const marksPart = part({
  name: 'marks',
  version: 1,
  schema: packed.extend({ userIds: list<Id>(), movieIds: list<Id>(), marks: f64 }),
  lengths: ({ userIds, columns }) => ({ offsets: userIds.length + 1, marks: columns.length }),
});

export type TrainedMarks = StoredOf<typeof marksPart>;

const NO_MARKS: TrainedMarks = {
  userIds: [],
  movieIds: [],
  marks: new Float64Array(),
  ...packRows([]),
};

/** The events after which a movie is still unseen: the trained ones, and those that came since. */
export class Marks {
  readonly users: IdIndex;
  private readonly movies: IdIndex;
  /** The whole row of each user who has changed. */
  private readonly changed = new Map<number, Map<number, Mark>>();

  constructor(private readonly trained = NO_MARKS) {
    this.users = new IdIndex(trained.userIds);
    this.movies = new IdIndex(trained.movieIds);
  }

  of(userId: Id): [movieId: Id, mark: Mark][] {
    const user = this.users.indexOf(userId);
    if (user === undefined) return [];
    const found: [Id, Mark][] = [];
    for (const [movie, mark] of this.changed.get(user) ?? this.trainedRow(user)) {
      if (!this.movies.isRetired(movie)) found.push([this.movies.idAt(movie), mark]);
    }
    return found;
  }

  record(userId: Id, movieId: Id, type: MarkType, time: number): void {
    const [row, movie] = [this.rowToChange(this.users.intern(userId)), this.movies.intern(movieId)];
    row.set(movie, afterMarking(row.get(movie) ?? 0, type, time));
  }

  /** Adds marks that came later. */
  follow(later: Marks): void {
    for (const userId of later.users.ids()) {
      for (const [movieId, mark] of later.of(userId)) {
        const time = clickTime(mark);
        if (time !== undefined) this.record(userId, movieId, 'click', time);
        if (isDismissed(mark)) this.record(userId, movieId, 'dismiss', 0);
        for (let left = timesShown(mark); left > 0; left--)
          this.record(userId, movieId, 'shown', 0);
      }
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

  /** As a model stores them. */
  packed(): TrainedMarks {
    const rows = [...this.users.ids()]
      .sort(compareIds)
      .map((id) => ({ id, own: this.of(id) }))
      .filter(({ own }) => own.length > 0);
    const all = rows.flatMap(({ own }) => own);
    const movieIds = [...new Set(all.map(([id]) => id))].sort(compareIds);
    const movies = new IdIndex(movieIds);
    return {
      userIds: rows.map(({ id }) => id),
      movieIds,
      marks: Float64Array.from(all, ([, mark]) => mark),
      ...packRows(rows.map(({ own }) => own.map(([id]) => movies.intern(id)))),
    };
  }

  private rowToChange(user: number): Map<number, Mark> {
    let row = this.changed.get(user);
    if (!row) this.changed.set(user, (row = new Map(this.trainedRow(user))));
    return row;
  }

  private *trainedRow(user: number): Generator<[number, Mark]> {
    const { offsets, columns, marks, userIds } = this.trained;
    if (user >= userIds.length) return;
    for (let at = offsets[user]; at < offsets[user + 1]; at++) yield [columns[at], marks[at]];
  }
}
