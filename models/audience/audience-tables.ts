import { z } from 'zod';
import {
  NO_INDEX,
  packedRows,
  type Profiles,
  type RankTable,
  type SweepTables,
} from '../../kernels/index.js';
import { denseRow, packRows, range, resized } from '../arrays.js';
import { compareIds } from '../ids.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Ratings } from '../ratings/ratings.js';
import { f32, part, u32 } from '../store/part.js';
import { Leaderboard, readRow, type UserOrder } from './leaderboard.js';
import type { LiveProfiles } from './live-profiles.js';
import { profileSubset, summedProfiles } from './profile-subset.js';
import { sweepUsers } from './sweep-users.js';
import type { TagVectors } from './tag-vectors.js';

const table = z.object({ length: z.int(), indexes: u32, scores: f32 });

export interface TrainedAudience extends SweepTables {
  /** Whether a row of users may be short without holding everyone, as after an incremental training. */
  readonly hasCutRows?: boolean;
}

export const audiencePart = part<TrainedAudience>({
  name: 'audience',
  version: 2,
  schema: z.object({
    topUsers: table,
    topUnrated: table,
    nearest: table,
    hasCutRows: z.boolean().optional(),
  }),
});

/**
 * The precomputed tables, kept up with new ratings. Their entries for a stale user are wrong until
 * a refresh has swept that user again.
 */
export class AudienceTables {
  readonly topUsers: Leaderboard;
  readonly topUnrated: Leaderboard;
  nearest: RankTable;
  /** The profiles that `nearest` was worked out from. */
  sweptProfiles: Promise<Profiles>;
  /** Each stale user, and the number of their latest change. */
  readonly stale = new Map<number, number>();
  private changeCount = 0;
  private freshUpTo = 0;
  private running: Promise<void> | undefined;

  constructor(
    private readonly trained: TrainedAudience,
    private readonly tagVectors: TagVectors,
    private readonly profiles: LiveProfiles,
    private readonly ratings: Ratings,
    order: UserOrder,
    private readonly signal: AbortSignal,
  ) {
    this.topUsers = new Leaderboard(trained.topUsers, order, trained.hasCutRows);
    this.topUnrated = new Leaderboard(trained.topUnrated, order, trained.hasCutRows);
    this.nearest = trained.nearest;
    this.sweptProfiles = profiles.snapshot();
  }

  /** Changes whenever `stale` does. */
  get stamp(): number {
    return this.changeCount + this.freshUpTo;
  }

  markChanged(user: number): void {
    this.stale.set(user, ++this.changeCount);
  }

  /** Resolves once the tables reflect every change marked so far. */
  async refresh(): Promise<void> {
    const wanted = this.changeCount;
    while (this.freshUpTo < wanted) {
      await (this.running ??= this.sweepStale().finally(() => (this.running = undefined)));
    }
  }

  private async sweepStale(): Promise<void> {
    const { tagVectors, ratings } = this;
    const upTo = this.changeCount;
    // In id order, because the sweep gives a tie to the earlier user.
    const users = Uint32Array.from(
      [...this.stale.keys()].sort((a, b) =>
        compareIds(ratings.users.idAt(a), ratings.users.idAt(b)),
      ),
    );
    const movieCount = tagVectors.trained.movies.length;
    const snapshot = this.profiles.snapshot();
    let profiles = profileSubset(await snapshot, users);
    // A sweep's cost grows with the vectors that are liked, so few users are better summed first.
    if (users.length < movieCount / 4)
      profiles = await summedProfiles(profiles, tagVectors.width, 1);
    const rated = packRows(await mapInTurns(users, (user) => ratings.historyOf(user).movies));
    const swept = await sweepUsers(tagVectors, profiles, packedRows(rated), {
      usersPerTarget: Math.min(this.trained.topUsers.length, users.length),
      threads: 1,
      signal: this.signal,
    });

    const isSwept = new Uint8Array(ratings.users.size);
    for (const user of users) isSwept[user] = 1;
    const keeps = (user: number): boolean => isSwept[user] === 0;
    await mapInTurns(range(movieCount), (row) => {
      for (const board of ['topUsers', 'topUnrated'] as const) {
        const entries = readRow(swept[board], row);
        const others = entries.map(({ index, score }) => ({ index: users[index], score }));
        this[board].replace(row, keeps, others);
      }
    });
    this.replaceNearest(users, swept.nearest);
    this.sweptProfiles = snapshot;
    for (const user of users) {
      if ((this.stale.get(user) ?? 0) <= upTo) this.stale.delete(user);
    }
    this.freshUpTo = upTo;
  }

  private replaceNearest(users: Uint32Array, swept: RankTable): void {
    const { length, indexes, scores } = this.nearest;
    if (indexes.length < this.ratings.users.size * length) {
      const size = Math.ceil(1.1 * this.ratings.users.size) * length;
      this.nearest = {
        length,
        indexes: resized(indexes, size, NO_INDEX),
        scores: resized(scores, size, -Infinity),
      };
    }
    users.forEach((user, i) => {
      this.nearest.indexes.set(denseRow(swept.indexes, length, i), user * length);
      this.nearest.scores.set(denseRow(swept.scores, length, i), user * length);
    });
  }
}
