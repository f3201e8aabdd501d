import { type Profiles, similarities } from '../../kernels/index.js';
import { byScoreAndId } from '../best-scores.js';
import { isLike } from '../ratings/rating-scale.js';
import type { Ratings, Recorded } from '../ratings/ratings.js';
import { AudienceTables, type TrainedAudience } from './audience-tables.js';
import { BoundedSearch } from './bounded-search.js';
import { histogramOf } from './histogram.js';
import { LiveProfiles, type TrainedProfiles } from './live-profiles.js';
import { bestMatches, type Matches } from './matches.js';
import { ScoreBuffers } from './score-buffers.js';
import type { TagVectors } from './tag-vectors.js';
import { directionOf, isSwept, type Target } from './target.js';
import { FEW_STALE_USERS, TopUsers } from './top-users.js';

export interface MatchQuery {
  readonly count: number;
  readonly least?: number;
  readonly nearest?: number;
  readonly bins?: number;
}

/** For more users than this, nearly every liked vector is read anyway, and bounds save nothing. */
const MOST_BOUNDED = 100;

/** Finds people for movies, exactly. */
export class Audience {
  readonly profiles: LiveProfiles;
  readonly topUsers: TopUsers;
  private readonly tables: AudienceTables;
  private readonly profileCounts = new WeakMap<Profiles, number>();
  private readonly buffers = new ScoreBuffers();

  constructor(
    trained: { readonly profiles: TrainedProfiles; readonly audience: TrainedAudience },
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
    const search = new BoundedSearch(tagVectors, order, threads);
    this.topUsers = new TopUsers(this.tables, this.profiles, search, tagVectors, ratings, threads);
  }

  /** Only a like, given or taken back, moves a profile. Who has seen what is checked per query. */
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
    if (this.tables.stale.size > FEW_STALE_USERS) await this.tables.refresh();
  }

  /** The best `count` of all users, or of those who have the target among their `nearest` movies. */
  async matches(target: Target, { count, least, nearest, bins }: MatchQuery): Promise<Matches> {
    const best = async (scores: Float32Array): Promise<Matches> => ({
      ...(await bestMatches(scores, this.ratings.users, count, least)),
      histogram:
        bins === undefined ? undefined : histogramOf(scores, bins, least && Math.fround(least)),
    });
    if (nearest === undefined) {
      const isPlain = least === undefined && bins === undefined && count <= MOST_BOUNDED;
      return isPlain ? this.firstMatches(target, count) : this.scan(target, best);
    }

    await this.tables.refresh();
    const { length, indexes, scores } = this.tables.nearest;
    if (!isSwept(target, this.tagVectors)) {
      // A copy, since a refresh may end during the scan, and they must fit the profiles that it reads.
      const cuts = new Float32Array(scores.length / length);
      for (let user = 0; user < cuts.length; user++)
        cuts[user] = scores[user * length + nearest - 1];
      return this.scan(
        target,
        (found) => {
          for (let user = 0; user < found.length; user++) {
            if (found[user] < cuts[user]) found[user] = -Infinity;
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
      await similarities(
        profiles,
        directionOf(target, this.tagVectors),
        this.threads,
        undefined,
        scores,
      );
      return use(scores, profiles);
    });
  }

  /** Where everyone with a profile qualifies, the first matches are the top users. */
  private async firstMatches(target: Target, count: number): Promise<Matches> {
    const query = { k: count, minLikes: 1, excludeRated: false };
    const [profiles, best] = await Promise.all([
      this.profiles.snapshot(),
      count > 0 ? this.topUsers.find(target, query) : [],
    ]);
    const total =
      this.profileCounts.get(profiles) ??
      profiles.norms.reduce((sum, norm) => sum + Number(norm > 0), 0);
    this.profileCounts.set(profiles, total);
    return {
      total,
      users: Uint32Array.from(best, ({ index }) => index),
      similarities: Float32Array.from(best, ({ score }) => score),
    };
  }
}
