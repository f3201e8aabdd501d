import { packedRows, type Profiles, sumNorms } from '../../kernels/index.js';
import { packedRow, packRows, resized } from '../arrays.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Ratings } from '../ratings/ratings.js';
import { f64, packed, part, type StoredOf } from '../store/part.js';
import type { TagVectors } from './tag-vectors.js';

/** Each user's liked tag-vector rows, and the length of their sum. Profiles are never stored. */
export const profilesPart = part({
  name: 'profiles',
  version: 1,
  schema: packed.extend({ norms: f64 }),
  lengths: (_, { users }) => ({ offsets: users + 1, norms: users }),
});

export type TrainedProfiles = StoredOf<typeof profilesPart>;

/**
 * Everyone's profile, kept up with new ratings. A snapshot never changes, so kernels may read it on
 * other threads: a changed user's likes are appended, and the small per-user arrays are copied.
 */
export class LiveProfiles {
  private latest: Promise<Profiles>;
  private changed = new Set<number>();
  private columnsInUse: number;

  constructor(
    trained: TrainedProfiles,
    private readonly tagVectors: TagVectors,
    private readonly ratings: Ratings,
    private readonly threads: number,
  ) {
    const { vectors } = tagVectors.trained;
    this.latest = Promise.resolve({ vectors, likes: packedRows(trained), norms: trained.norms });
    this.columnsInUse = trained.columns.length;
  }

  markChanged(user: number): void {
    this.changed.add(user);
  }

  /** Reflects every change marked so far. */
  snapshot(): Promise<Profiles> {
    if (this.changed.size > 0) {
      const users = this.changed;
      this.changed = new Set();
      this.latest = this.latest.then((previous) => this.withChanged(previous, users));
    }
    return this.latest;
  }

  private async withChanged(previous: Profiles, users: Set<number>): Promise<Profiles> {
    const { tagVectors, ratings } = this;
    const added = packRows(
      await mapInTurns(users, (user) => tagVectors.likedRows(ratings.historyOf(user))),
    );
    const { vectors } = tagVectors;
    const addedNorms = await sumNorms(vectors, tagVectors.width, packedRows(added), this.threads);

    const starts = resized(previous.likes.starts, ratings.users.size);
    const ends = resized(previous.likes.ends, ratings.users.size);
    const norms = resized(previous.norms, ratings.users.size);
    let { columns } = previous.likes;
    if (this.columnsInUse + added.columns.length > columns.length) {
      columns = this.compact(columns, starts, ends, added.columns.length);
    }
    [...users].forEach((user, i) => {
      const liked = packedRow(added, i);
      columns.set(liked, this.columnsInUse);
      starts[user] = this.columnsInUse;
      ends[user] = this.columnsInUse += liked.length;
      norms[user] = addedNorms[i];
    });
    return { vectors, likes: { starts, ends, columns }, norms };
  }

  /** Moves the rows still in use to a new array with room to spare. */
  private compact(
    from: Uint32Array,
    starts: Uint32Array,
    ends: Uint32Array,
    extra: number,
  ): Uint32Array {
    const needed = ends.reduce((sum, end, user) => sum + end - starts[user], extra);
    const columns = new Uint32Array(Math.ceil(1.25 * needed));
    let next = 0;
    for (let user = 0; user < starts.length; user++) {
      const start = next;
      for (let at = starts[user]; at < ends[user]; at++) columns[next++] = from[at];
      starts[user] = start;
      ends[user] = next;
    }
    this.columnsInUse = next;
    return columns;
  }
}
