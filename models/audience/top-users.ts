import { setImmediate } from 'node:timers/promises';
import { inGroups } from '../../common/coalesce.js';
import type { Pause } from '../../common/map-in-turns.js';
import { type Profiles, similarities } from '../../kernels/index.js';
import { range } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import type { Ratings } from '../ratings/ratings.js';
import type { AudienceTables } from './audience-tables.js';
import type { BoundedSearch } from './bounded-search.js';
import type { LiveProfiles } from './live-profiles.js';
import { profileSubset } from './profile-subset.js';
import { leadersOf } from './sweep-users.js';
import type { TagVectors } from './tag-vectors.js';
import { directionOf, isSwept, type Target } from './target.js';

export interface TopUsersQuery {
  readonly k: number;
  readonly minLikes: number;
  readonly excludeRated: boolean;
}

/** Wraps work that passes over many users, so that a service can limit how much of it waits. */
export type Admit = <T>(work: (pause: Pause) => Promise<T>) => Promise<T>;

const atOnce: Admit = (work) => work(setImmediate);

/** Up to this many stale users are scored one by one beside the tables. More are bounded first. */
export const FEW_STALE_USERS = 16;
/** Fewer scans do not repay the preparing of a sweep, and with more than `most` its tables grow large. */
const SWEPT_TOGETHER = { least: 16, most: 256 };

interface Asked extends TopUsersQuery {
  readonly target: Target;
}

/** The users who are closest to a movie, by the quickest way that is exact. */
export class TopUsers {
  private stale: { stamp: number; users: Uint32Array } | undefined;

  constructor(
    private readonly tables: AudienceTables,
    private readonly profiles: LiveProfiles,
    private readonly search: BoundedSearch,
    private readonly tagVectors: TagVectors,
    private readonly ratings: Ratings,
    private readonly threads: number,
  ) {}

  async find(target: Target, query: TopUsersQuery, admit = atOnce): Promise<Scored[]> {
    const asked = { ...query, target };
    const stored = (): Promise<Scored[] | undefined> => this.stored(asked);
    const isQuick = this.tables.stale.size <= FEW_STALE_USERS || !isSwept(target, this.tagVectors);
    return (await (isQuick ? stored() : admit(stored))) ?? admit(() => this.scanned(asked));
  }

  /** As `find` for each, but their scans become one sweep. */
  async findMany(all: readonly Asked[], pause: Pause): Promise<Scored[][]> {
    const answers: (Scored[] | undefined)[] = [];
    // With many stale users the tables would cost a pass for each question, which a sweep shares.
    const usesTables = this.tables.stale.size <= FEW_STALE_USERS;
    for (const asked of all) answers.push(usesTables ? await this.stored(asked) : undefined);
    const scans = await inGroups(
      all.filter((_, at) => !answers[at]),
      // Who has rated a movie is no part of such a sweep.
      (asked) => (shunnedBy(asked) === undefined ? asked.minLikes : asked),
      SWEPT_TOGETHER.most,
      async (some) => {
        await pause();
        if (some.length >= SWEPT_TOGETHER.least) return this.swept(some);
        const found: Scored[][] = [];
        for (const asked of some) {
          found.push(await this.find(asked.target, asked));
          await pause();
        }
        return found;
      },
    );
    let next = 0;
    return answers.map((found) => found ?? scans[next++]);
  }

  /** From the precomputed tables and the users who have changed since, if those hold the answer. */
  private async stored(asked: Asked): Promise<Scored[] | undefined> {
    const { target, k, excludeRated } = asked;
    if (!isSwept(target, this.tagVectors)) return undefined;
    const { tables } = this;
    // All that is read of the tables is read before any wait, since a refresh may end meanwhile.
    const board = excludeRated ? tables.topUnrated : tables.topUsers;
    const [row, stamp] = [board.rowOf(target.row), tables.stamp];
    const fresh = row.users.filter(({ index }) => !tables.stale.has(index));
    if (this.stale?.stamp !== stamp)
      this.stale = { stamp, users: Uint32Array.from(tables.stale.keys()) };
    const staleUsers = this.stale.users;
    const all = await this.profiles.snapshot();
    const admits = this.filterFor(asked, all);
    const kept = fresh.filter(({ index }) => admits(index)).slice(0, k);
    if (staleUsers.length === 0) return row.best(k, kept, []);

    const direction = directionOf(target, this.tagVectors);
    if (staleUsers.length <= FEW_STALE_USERS) {
      const users = staleUsers.filter(admits);
      const scores = await similarities(all, direction, 1, users);
      const others = Array.from(users, (index, at) => ({ index, score: scores[at] }));
      return row.best(
        k,
        kept,
        others.filter(({ score }) => score > -Infinity),
      );
    }
    const least = kept.length === k ? kept[k - 1].score : row.floor?.score;
    const query = { direction, count: k, users: staleUsers, admits, least };
    return row.best(k, kept, await this.search.best(all, query));
  }

  private async scanned(asked: Asked): Promise<Scored[]> {
    const profiles = await this.profiles.snapshot();
    const direction = directionOf(asked.target, this.tagVectors);
    const admits = this.filterFor(asked, profiles);
    return this.search.best(profiles, { direction, count: asked.k, admits });
  }

  private async swept(some: readonly Asked[]): Promise<Scored[][]> {
    const all = await this.profiles.snapshot();
    const ids = this.ratings.users;
    const admitted = range(all.norms.length).filter(this.filterFor(some[0], all));
    // In id order, because the sweep gives a tie to the earlier user.
    const users =
      all.norms.length > ids.sortedCount
        ? Uint32Array.from([...admitted].sort(ids.compare))
        : admitted;
    const found = await leadersOf(
      profileSubset(all, users),
      some.map(({ target }) => directionOf(target, this.tagVectors)),
      Math.max(...some.map(({ k }) => k)),
      this.threads,
    );
    return found.map((best, at) =>
      best.slice(0, some[at].k).map(({ index, score }) => ({ index: users[index], score })),
    );
  }

  private filterFor(asked: Asked, { likes }: Profiles): (user: number) => boolean {
    const shunned = shunnedBy(asked);
    return (user) =>
      likes.ends[user] - likes.starts[user] >= asked.minLikes &&
      (shunned === undefined || !this.ratings.entryOf(user, shunned));
  }
}

function shunnedBy({ target, excludeRated }: Asked): number | undefined {
  return excludeRated ? target.movie : undefined;
}
