import { z } from 'zod';
import { packRows } from '../arrays.js';
import { compareIds, type Id, IdIndex } from '../ids.js';
import { f64, list, packed, part, type StoredOf, u32, u8 } from '../store/part.js';
import type { Mark } from './mark.js';
import type { Seen } from './seen.js';
import { SHARE } from './viewing.js';

// A stored mark is one whole number: the time of its click, two flags, and its number of showings.
const DISMISSED = 16;
const CLICKED = 32;
const PER_SECOND = 64;
/** Which of the further fields a mark has. */
const HAS = { viewing: 1, finishedAt: 2, dismissedAt: 4, opinion: 8 };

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
    /** By mark. `times` has three for each: those of the viewing, of its finish and of the dismissal. */
    further: z.object({ has: u8, shares: f64, times: u32 }).optional(),
    opinions: list<readonly [at: number, opinion: Seen]>().optional(),
  }),
  lengths: ({ userIds, columns }) => ({ offsets: userIds.length + 1, marks: columns.length }),
});

export type TrainedMarks = StoredOf<typeof marksPart>;

/** The users must be in the order of their ids. */
export function packMarks(
  rows: readonly { userId: Id; own: readonly (readonly [Id, Mark])[] }[],
): TrainedMarks {
  const all = rows.flatMap(({ own }) => own.map(([, mark]) => mark));
  const movieIds = [...new Set(rows.flatMap(({ own }) => own.map(([id]) => id)))].sort(compareIds);
  const movies = new IdIndex(movieIds);
  return {
    userIds: rows.map(({ userId }) => userId),
    movieIds,
    marks: Float64Array.from(all, numberOf),
    showings: Float64Array.from(all.flatMap(({ showings }) => showings)),
    showingOffsets: packRows(rows.map(({ own }) => own.flatMap(([, mark]) => mark.showings)))
      .offsets,
    further: packFurther(all),
    opinions: all.flatMap(({ opinion }, at) => (opinion ? [[at, opinion] as const] : [])),
    ...packRows(rows.map(({ own }) => own.map(([id]) => movies.intern(id)))),
  };
}

function numberOf({ clickedAt, isDismissed, showings }: Mark): number {
  const click = clickedAt === undefined ? 0 : clickedAt * PER_SECOND + CLICKED;
  return click + (isDismissed ? DISMISSED : 0) + showings.length;
}

function packFurther(marks: readonly Mark[]): TrainedMarks['further'] {
  const [has, shares, times] = [
    new Uint8Array(marks.length),
    new Float64Array(marks.length),
    new Uint32Array(3 * marks.length),
  ];
  marks.forEach(({ viewing, dismissedAt, opinion }, at) => {
    const fields = { viewing, finishedAt: viewing?.finishedAt, dismissedAt, opinion };
    for (const name of Object.keys(HAS) as (keyof typeof HAS)[])
      if (fields[name] !== undefined) has[at] |= HAS[name];
    shares[at] = viewing?.share ?? 0;
    times.set([viewing?.time ?? 0, viewing?.finishedAt ?? 0, dismissedAt ?? 0], 3 * at);
  });
  return { has, shares, times };
}

export class StoredMarks {
  private readonly opinions: ReadonlyMap<number, Seen>;

  constructor(private readonly trained: TrainedMarks) {
    this.opinions = new Map(trained.opinions);
  }

  /** With `onlyOpen`, it leaves out the marks that say no more than that a movie was finished. */
  *rowOf(user: number, onlyOpen = false): Generator<[movie: number, Mark]> {
    const { offsets, columns, marks, userIds, showings, showingOffsets, further } = this.trained;
    if (user >= userIds.length) return;
    let next = showingOffsets?.[user] ?? 0;
    for (let at = offsets[user]; at < offsets[user + 1]; at++) {
      const stored = marks[at];
      if (onlyOpen && stored === 0 && further && further.shares[at] >= SHARE.finished) continue;
      const mark = {
        clickedAt: stored % PER_SECOND >= CLICKED ? Math.floor(stored / PER_SECOND) : undefined,
        isDismissed: stored % CLICKED >= DISMISSED,
        showings: Array.from({ length: stored % DISMISSED }, (_, j) => showings?.[next++] ?? j),
      };
      yield [
        columns[at],
        further?.has[at] ? Object.assign(mark, this.furtherAt(further, at)) : mark,
      ];
    }
  }

  private furtherAt(
    { has, shares, times }: NonNullable<TrainedMarks['further']>,
    at: number,
  ): Partial<Mark> {
    const finishedAt = has[at] & HAS.finishedAt ? times[3 * at + 1] : undefined;
    return {
      viewing:
        has[at] & HAS.viewing ? { share: shares[at], time: times[3 * at], finishedAt } : undefined,
      dismissedAt: has[at] & HAS.dismissedAt ? times[3 * at + 2] : undefined,
      opinion: has[at] & HAS.opinion ? (this.opinions.get(at) ?? null) : undefined,
    };
  }
}
