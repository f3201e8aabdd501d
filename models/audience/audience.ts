import { type Profiles, similarities, type SweepTables } from '../../kernels/index.js';
import { byScoreAndId, type Scored } from '../best-scores.js';
import { isLike } from '../ratings/rating-scale.js';
import type { Ratings, Recorded } from '../ratings/ratings.js';
import { AudienceTables } from './audience-tables.js';
import { histogramOf } from './histogram.js';
import { LiveProfiles, type TrainedProfiles } from './live-profiles.js';
import { bestMatches, type Matches } from './matches.js';
import { ScoreBuffers } from './score-buffers.js';
import type { TagVectors } from './tag-vectors.js';

/** A movie with a tag vector, or the direction of one that is only described. */
export type Target =
  | { readonly movie: number; readonly row: number; readonly direction?: undefined }
  | { readonly movie?: undefined; readonly direction: Float64Array };

export interface TopUsersQuery {
  readonly k: number;
  readonly minLikes: number;
  readonly excludeRated: boolean;
}

export interface MatchQuery {
  readonly count: number;
  readonly least?: number;
  readonly nearest?: number;
  readonly bins?: number;
}

/** Up to this many stale users are scored one by one beside the tables; more call for a refresh. */
const MOST_STALE_USERS = 16;

/** Finds people for movies, exactly. */
export class Audience {
  readonly profiles: LiveProfiles;
  private readonly tables: AudienceTables;
  private readonly buffers = new ScoreBuffers();

  constructor(
    trained: { readonly profiles: TrainedProfiles; readonly audience: SweepTables },
    private readonly tagVectors: TagVectors,
    private readonly ratings: Ratings,
    private readonly threads: number,
    closed: AbortSignal,
  ) {
    const order = byScoreAndId(ratings.users);
    this.profiles = new LiveProfiles(trained.profiles, tagVectors, ratings, threads);
    this.tables = new AudienceTables(
      trained.audience,
      tagVectors,
      this.profiles,
      ratings,
      order,
      closed,
    );
  } /** Only a like, given or taken back, moves a profile. Who has seen what is checked per query. */
  notice({ user, movie, before, after }: Recorded): void {
    const [was, is] = [before, after].map(
      (seen) => seen !== undefined && isLike(seen.value, this.ratings.scale, seen.kind),
    );
    // A user who is forgotten for a movie belongs in its table of those who have not seen it.
    if ((was !== is || !after) && this.tagVectors.rowOf(movie) !== undefined)
      this.markChanged(user);
  }

  markChanged(user: number): void {
    this.profiles.markChanged(user);
    this.tables.markChanged(user);
  }

  /** Refreshes the tables if they are too stale to use. Answers are exact without this, but slower. */
  async catchUp(): Promise<void> {
    if (this.tables.stale.size > MOST_STALE_USERS) await this.tables.refresh();
  }

  /** The answer from the precomputed tables, if they hold it. */
  async storedTopUsers(target: Target, query: TopUsersQuery): Promise<Scored[] | undefined> {
    const { stale, topUsers, topUnrated } = this.tables;
    if (!this.isSwept(target) || stale.size > MOST_STALE_USERS) return undefined;
    const staleUsers = [...stale.keys()];
    const profiles = await this.profiles.snapshot();
    const admits = this.filterFor(target, query, profiles);
    const others: Scored[] = [];
    if (staleUsers.length > 0) {
      const users = Uint32Array.from(staleUsers.filter(admits));
      const scores = await similarities(profiles, this.directionOf(target), 1, users);
      scores.forEach((score, i) => score > -Infinity && others.push({ index: users[i], score }));
    }
    const keeps = (user: number): boolean => !staleUsers.includes(user) && admits(user);
    return (query.excludeRated ? topUnrated : topUsers).best(target.row, query.k, keeps, others);
  }

  /** The answer from a pass over every user. */
  scannedTopUsers(target: Target, query: TopUsersQuery): Promise<Scored[]> {
    return this.scan(target, async (scores, profiles) => {
      if (query.minLikes > 1) {
        for (let user = 0; user < scores.length; user++) {
          if (likeCount(profiles, user) < query.minLikes) scores[user] = -Infinity;
        }
      }
      const admits = this.filterFor(target, query, profiles);
      // Who has rated a movie is stored by user, so look only at the leaders, and widen as needed.
      for (let count = query.k; ; count *= 8) {
        const { total, users } = await bestMatches(scores, this.ratings.users, count);
        const admitted = users.filter(admits).subarray(0, query.k);
        if (admitted.length === query.k || count >= total) {
          return Array.from(admitted, (index) => ({ index, score: scores[index] }));
        }
      }
    });
  }

  /** The best `count` of all users, or of those who have the target among their `nearest` movies. */
  async matches(target: Target, { count, least, nearest, bins }: MatchQuery): Promise<Matches> {
    const best = async (scores: Float32Array): Promise<Matches> => ({
      ...(await bestMatches(scores, this.ratings.users, count, least)),
      histogram:
        bins === undefined ? undefined : histogramOf(scores, bins, least && Math.fround(least)),
    });
    if (nearest === undefined) return this.scan(target, best);

    await this.tables.refresh();
    const { length, indexes, scores } = this.tables.nearest;
    if (!this.isSwept(target)) {
      return this.scan(
        target,
        (found) => {
          for (let user = 0; user < found.length; user++) {
            if (found[user] < scores[user * length + nearest - 1]) found[user] = -Infinity;
          }
          return best(found);
        },
        this.tables.sweptProfiles,
      );
    }
    const { movie } = target;
    return this.buffers.lend(this.ratings.users.size, (found) => {
      found.fill(-Infinity);
      for (let at = indexes.indexOf(movie); at >= 0; at = indexes.indexOf(movie, at + 1)) {
        if (at % length < nearest) found[Math.floor(at / length)] = scores[at];
      }
      return best(found);
    });
  }

  /** Lends `use` everyone's similarity to the target; −Infinity for those without a profile. */
  async scan<T>(
    target: Target,
    use: (scores: Float32Array, profiles: Profiles) => T | Promise<T>,
    snapshot = this.profiles.snapshot(),
  ): Promise<T> {
    const profiles = await snapshot;
    return this.buffers.lend(profiles.norms.length, async (scores) => {
      await similarities(profiles, this.directionOf(target), this.threads, undefined, scores);
      return use(scores, profiles);
    });
  }

  /** Whether the tables have it. A movie whose vector came after training is as one that is described. */
  private isSwept(target: Target): target is Extract<Target, { row: number }> {
    return target.movie !== undefined && this.tagVectors.isTrained(target.row);
  }

  private directionOf(target: Target): Float64Array {
    return target.direction ?? this.tagVectors.rowDirection(target.row);
  }

  private filterFor(
    target: Target,
    query: TopUsersQuery,
    profiles: Profiles,
  ): (user: number) => boolean {
    const shunned = query.excludeRated ? target.movie : undefined;
    return (user) =>
      likeCount(profiles, user) >= query.minLikes &&
      (shunned === undefined || !this.ratings.entryOf(user, shunned));
  }
}

function likeCount({ likes }: Profiles, user: number): number {
  return likes.ends[user] - likes.starts[user];
}
