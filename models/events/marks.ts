import { packRows } from '../arrays.js';
import { compareIds, type Id, IdIndex } from '../ids.js';
import { f64, list, packed, part, type StoredOf, u32 } from '../store/part.js';
import {
  afterMarking,
  type Mark,
  type Marking,
  type MarkType,
  merged,
  NO_MARK,
  stillCounts,
} from './mark.js';

// A stored mark is one whole number: the time of its click, two flags, and its number of showings.
const DISMISSED = 16;
const CLICKED = 32;
const PER_SECOND = 64;

/** A row of movies per user, with the mark of each. They are numbered apart from the ratings' ids. */
export const marksPart = part({
  name: 'marks',
  version: 2,
  schema: packed.extend({
    userIds: list<Id>(),
    movieIds: list<Id>(),
    marks: f64,
    /** The showings of all marks, and where each user's start. Version 1 has only their numbers. */
    showings: f64.optional(),
    showingOffsets: u32.optional(),
  }),
  lengths: ({ userIds, columns }) => ({ offsets: userIds.length + 1, marks: columns.length }),
});

export type TrainedMarks = StoredOf<typeof marksPart>;

const NO_MARKS: TrainedMarks = {
  userIds: [],
  movieIds: [],
  marks: new Float64Array(),
  ...packRows([]),
};

function numberOf({ clickedAt, isDismissed, showings }: Mark): number {
  const click = clickedAt === undefined ? 0 : clickedAt * PER_SECOND + CLICKED;
  return click + (isDismissed ? DISMISSED : 0) + showings.length;
}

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

  record(userId: Id, movieId: Id, type: MarkType, event: Marking): void {
    this.change(userId, movieId, (mark) => afterMarking(mark, type, event));
  }

  /** Adds marks that arrived later. */
  follow(later: Marks): void {
    for (const userId of later.users.ids()) {
      for (const [movieId, next] of later.of(userId))
        this.change(userId, movieId, (mark) => merged(mark, next));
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
    const rows = [...this.users.ids()]
      .sort(compareIds)
      .map((id) => ({ id, own: this.of(id).filter(([, mark]) => stillCounts(mark, now)) }))
      .filter(({ own }) => own.length > 0);
    const all = rows.flatMap(({ own }) => own);
    const movieIds = [...new Set(all.map(([id]) => id))].sort(compareIds);
    const movies = new IdIndex(movieIds);
    return {
      userIds: rows.map(({ id }) => id),
      movieIds,
      marks: Float64Array.from(all, ([, mark]) => numberOf(mark)),
      showings: Float64Array.from(all.flatMap(([, { showings }]) => showings)),
      showingOffsets: packRows(rows.map(({ own }) => own.flatMap(([, mark]) => mark.showings)))
        .offsets,
      ...packRows(rows.map(({ own }) => own.map(([id]) => movies.intern(id)))),
    };
  }

  private change(userId: Id, movieId: Id, after: (mark: Mark) => Mark): void {
    const [row, movie] = [this.rowToChange(this.users.intern(userId)), this.movies.intern(movieId)];
    row.set(movie, after(row.get(movie) ?? NO_MARK));
  }

  private rowToChange(user: number): Map<number, Mark> {
    let row = this.changed.get(user);
    if (!row) this.changed.set(user, (row = new Map(this.trainedRow(user))));
    return row;
  }

  private *trainedRow(user: number): Generator<[number, Mark]> {
    const { offsets, columns, marks, userIds, showings, showingOffsets } = this.trained;
    if (user >= userIds.length) return;
    let next = showingOffsets?.[user] ?? 0;
    for (let at = offsets[user]; at < offsets[user + 1]; at++) {
      const stored = marks[at];
      const mark = {
        clickedAt: stored % PER_SECOND >= CLICKED ? Math.floor(stored / PER_SECOND) : undefined,
        isDismissed: stored % CLICKED >= DISMISSED,
        showings: Array.from({ length: stored % DISMISSED }, (_, j) => showings?.[next++] ?? j),
      };
      yield [columns[at], mark];
    }
  }
}
