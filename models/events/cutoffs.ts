import { z } from 'zod';
import type { Id } from '../ids.js';
import { list, part, type StoredOf } from '../store/part.js';
import type { UserDigest } from './entry.js';
import type { Erasure } from './erasure.js';
import type { UserEvent } from './event-fields.js';
import { digestOf } from './user-digests.js';

const MOST_HASHED = 200_000;

export type PairTime = readonly [userId: Id, movieId: Id, time: number];

export const cutoffsPart = part({
  name: 'cutoffs',
  version: 1,
  schema: z.object({
    erasures: list<Erasure>(),
    movies: list<readonly [movieId: Id, time: number]>(),
    forgotten: list<PairTime>(),
    /** The time of the stars under a thumb, since a history keeps only the thumb's. */
    stars: list<PairTime>(),
  }),
});

export type TrainedCutoffs = StoredOf<typeof cutoffsPart>;

type Dated = Pick<UserEvent, 'userId' | 'movieId' | 'timestamp'> & { readonly type: string };
type TimesByPair = Map<Id, Map<Id, number>>;

function raise<Key>(times: Map<Key, number>, key: Key, time: number): void {
  if (time > (times.get(key) ?? 0)) times.set(key, time);
}

function raiseWithin<Outer, Key>(
  all: Map<Outer, Map<Key, number>>,
  outer: Outer,
  key: Key,
  time: number,
): void {
  const times = all.get(outer) ?? new Map<Key, number>();
  all.set(outer, times);
  raise(times, key, time);
}

/**
 * The times before which events no longer count. An event that arrives late must meet the same end as
 * if it had come in time, and been erased, forgotten or deleted with the others.
 */
export class Cutoffs {
  /** Those that the model was trained with. */
  readonly trainedErasures: readonly Erasure[];
  private readonly users = new Map<Id, number>();
  /** By salt and digest. */
  private readonly digests = new Map<string, Map<string, number>>();
  private latestDigest = 0;
  private readonly movies: Map<Id, number>;
  private readonly forgotten: TimesByPair = new Map();
  private readonly stars: TimesByPair = new Map();
  /** What those digests mean for the users who were last asked about, which spares most of the hashing. */
  private readonly hashed = new Map<Id, number>();

  constructor(trained?: TrainedCutoffs) {
    this.trainedErasures = trained?.erasures ?? [];
    this.movies = new Map(trained?.movies);
    for (const erasure of this.trainedErasures) this.eraseByDigest(erasure, erasure.timestamp);
    for (const pair of trained?.forgotten ?? []) this.forget(...pair);
    for (const pair of trained?.stars ?? []) raiseWithin(this.stars, ...pair);
  }

  drops({ userId, movieId, type, timestamp }: Dated): boolean {
    return (
      timestamp < (this.movies.get(movieId) ?? 0) ||
      timestamp < (this.forgotten.get(userId)?.get(movieId) ?? 0) ||
      (type === 'rate' && timestamp < (this.stars.get(userId)?.get(movieId) ?? 0)) ||
      this.isErased(userId, timestamp)
    );
  }

  /** Whether the user was erased after this time. */
  isErased(userId: Id, time: number): boolean {
    return (
      time < (this.users.get(userId) ?? 0) ||
      (time < this.latestDigest && time < this.erasedByDigestAt(userId))
    );
  }

  /** For a movie that is deleted, and again when it comes back. */
  restart(movieId: Id, time = 0): void {
    raise(this.movies, movieId, time);
  }

  forget(userId: Id, movieId: Id, time = 0): void {
    raiseWithin(this.forgotten, userId, movieId, time);
  }

  erase(userId: Id, time = 0): void {
    raise(this.users, userId, time);
    this.forgotten.delete(userId);
  }

  eraseByDigest({ salt, digest }: UserDigest, time = 0): void {
    raiseWithin(this.digests, salt, digest, time);
    this.latestDigest = Math.max(this.latestDigest, time);
    this.hashed.clear();
  }

  /** As a model stores those of its movies and its forgotten pairs. */
  packed(): Pick<TrainedCutoffs, 'movies' | 'forgotten'> {
    const forgotten = [...this.forgotten].flatMap(([userId, times]) =>
      Array.from(times, ([movieId, time]): PairTime => [userId, movieId, time]).filter(
        ([, , time]) => time > this.erasedByDigestAt(userId),
      ),
    );
    return { movies: [...this.movies], forgotten };
  }

  private erasedByDigestAt(userId: Id): number {
    let erasedAt = this.hashed.get(userId);
    if (erasedAt !== undefined) return erasedAt;
    erasedAt = 0;
    for (const [salt, times] of this.digests)
      erasedAt = Math.max(erasedAt, times.get(digestOf(userId, salt)) ?? 0);
    if (this.hashed.size >= MOST_HASHED) this.hashed.clear();
    this.hashed.set(userId, erasedAt);
    return erasedAt;
  }
}
