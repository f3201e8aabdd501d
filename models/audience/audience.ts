import { type Profiles, similarities, type SweepTables } from '../../kernels/index.js';
import type { Scored } from '../best-scores.js';
import type { Ratings } from '../ratings/ratings.js';
import { AudienceTables } from './audience-tables.js';
import { LiveProfiles, type TrainedProfiles } from './live-profiles.js';
import { bestMatches, userOrder } from './matches.js';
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

/** Up to this many stale users are scored one by one beside the tables; more call for a refresh. */
const MOST_STALE_USERS = 16;

/** Finds people for movies, exactly. */
export class Audience {
  readonly profiles: LiveProfiles;
  private readonly tables: AudienceTables;

  constructor(
    trained: { readonly profiles: TrainedProfiles; readonly audience: SweepTables },
    private readonly tagVectors: TagVectors,
    private readonly ratings: Ratings,
    private readonly threads: number,
    closed: AbortSignal,
  ) {
    const order = userOrder(ratings.users);
    this.profiles = new LiveProfiles(trained.profiles, tagVectors, ratings, threads);
    this.tables = new AudienceTables(
      trained.audience,
      tagVectors,
      this.profiles,
      ratings,
      order,
      closed,
    );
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
    if (target.movie === undefined || stale.size > MOST_STALE_USERS) return undefined;
    const staleUsers = [...stale.keys()];
    const profiles = await this.profiles.snapshot();
    const others: Scored[] = [];
    if (staleUsers.length > 0) {
      const admits = this.filterFor(target, query, profiles);
      const users = Uint32Array.from(staleUsers.filter(admits));
      const scores = await similarities(profiles, this.directionOf(target), 1, users);
      scores.forEach((score, i) => score > -Infinity && others.push({ index: users[i], score }));
    }
    const keeps = (user: number): boolean =>
      !staleUsers.includes(user) && likeCount(profiles, user) >= query.minLikes;
    return (query.excludeRated ? topUnrated : topUsers).best(target.row, query.k, keeps, others);
  }

  /** The answer from a pass over every user. */
  async scannedTopUsers(target: Target, query: TopUsersQuery): Promise<Scored[]> {
    const profiles = await this.profiles.snapshot();
    const scores = await similarities(profiles, this.directionOf(target), this.threads);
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
  }

  /** Everyone's similarity to the target; −Infinity for those without a profile. */
  async similaritiesTo(target: Target): Promise<Float32Array> {
    return similarities(await this.profiles.snapshot(), this.directionOf(target), this.threads);
  }

  /** The same, but only for those who have the target among their own `k` nearest movies. */
  async reverseNeighbours(target: Target, k: number): Promise<Float32Array> {
    await this.tables.refresh();
    if (target.movie === undefined) {
      const found = await this.similaritiesTo(target);
      const { length, scores } = this.tables.nearest;
      for (let user = 0; user < found.length; user++) {
        if (found[user] < scores[user * length + k - 1]) found[user] = -Infinity;
      }
      return found;
    }
    const { length, indexes, scores } = this.tables.nearest;
    const found = new Float32Array(this.ratings.users.size).fill(-Infinity);
    for (let at = indexes.indexOf(target.row); at >= 0; at = indexes.indexOf(target.row, at + 1)) {
      if (at % length < k) found[Math.floor(at / length)] = scores[at];
    }
    return found;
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
      (shunned === undefined || !this.ratings.hasRated(user, shunned));
  }
}

function likeCount({ likes }: Profiles, user: number): number {
  return likes.ends[user] - likes.starts[user];
}
