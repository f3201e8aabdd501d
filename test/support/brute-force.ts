import { expect } from 'vitest';
import type { Id } from '../../models/ids.js';
import type { Rating } from '../../models/ratings/ratings.js';
import { cosine, expectClose, mean } from './numbers.js';

export type Scores = Map<Id, number>;

/** Numbers first, then strings. */
export function byId(a: Id, b: Id) {
  if (typeof a !== typeof b) return typeof a === 'number' ? -1 : 1;
  return a < b ? -1 : Number(a > b);
}

/** Best first, with ties to the lower id. */
export const ranked = (scores: Iterable<readonly [Id, number]>) =>
  [...scores].sort((a, b) => b[1] - a[1] || byId(a[0], b[0]));

export const only = (scores: Scores, keeps: (id: Id, score: number) => boolean): Scores =>
  new Map([...scores].filter(([id, score]) => keeps(id, score)));

/**
 * Expects the best `count` of `truth`. Scores that float32 cannot tell apart may come in either
 * order, but true ties go to the lower id.
 */
export function expectBest(actual: (readonly [Id, number])[], truth: Scores, count: number) {
  const best = ranked(truth);
  const expected = best.slice(0, count).map(([, score]) => score);
  const trueScores = actual.map(([id]) => truth.get(id) ?? NaN);
  expectClose(trueScores, expected, 2e-7);
  expectClose(
    actual.map(([, score]) => score),
    expected,
    1e-5,
  );
  const waiting = new Map<number, Id[]>();
  for (const [id, score] of best) waiting.set(score, [...(waiting.get(score) ?? []), id]);
  expect(actual.map(([id]) => id)).toEqual(trueScores.map((score) => waiting.get(score)?.shift()));
}

export const userScores = (users: Iterable<{ userId: Id; similarity: number }>) =>
  Array.from(users, ({ userId, similarity }) => [userId, similarity] as const);

/** The specification, computed plainly in float64, on a scale of 1 to 5. */
export class BruteForce {
  readonly byUser = new Map<Id, Map<Id, Rating>>();
  private readonly profiles = new Map<Id, number[] | undefined>();

  constructor(
    ratings: readonly Rating[],
    readonly vectors: ReadonlyMap<Id, readonly number[]>,
  ) {
    ratings.forEach((rating) => this.record(rating));
  }

  record(rating: Rating) {
    const own = this.byUser.get(rating.userId) ?? new Map<Id, Rating>();
    this.byUser.set(rating.userId, own.set(rating.movieId, rating));
    this.profiles.delete(rating.userId);
  }

  historyOf(user: Id) {
    return [...(this.byUser.get(user)?.values() ?? [])];
  }

  hasRated(user: Id, movie: Id) {
    return this.byUser.get(user)?.has(movie) ?? false;
  }

  ratingsOf(movie: Id) {
    return [...this.byUser.values()].flatMap((own) => own.get(movie) ?? []);
  }

  averageOf(movie: Id) {
    return mean(this.ratingsOf(movie).map(({ rating }) => rating)) || 0;
  }

  meanOf(user: Id) {
    return mean(this.historyOf(user).map(({ rating }) => rating));
  }

  /** The vectors of the liked movies that have one. */
  likesOf(user: Id) {
    return this.historyOf(user)
      .filter(({ movieId, rating }) => rating > 4 && this.vectors.has(movieId))
      .sort((a, b) => byId(a.movieId, b.movieId))
      .map(({ movieId }) => this.vectors.get(movieId)!);
  }

  profileOf(user: Id) {
    if (!this.profiles.has(user)) {
      const likes = this.likesOf(user);
      const profile = likes.at(0)?.map((_, tag) => mean(likes.map((vector) => vector[tag])));
      this.profiles.set(user, profile);
    }
    return this.profiles.get(user);
  }

  /** The similarity of each user who has a profile. */
  audienceOf(vector: readonly number[]): Scores {
    const scores: Scores = new Map();
    for (const user of this.byUser.keys()) {
      const profile = this.profileOf(user);
      if (profile) scores.set(user, cosine(profile, vector));
    }
    return scores;
  }

  moviesLike(vector: readonly number[]): Scores {
    return new Map([...this.vectors].map(([movie, other]) => [movie, cosine(vector, other)]));
  }

  topUsers(movie: Id, { minLikes = 1, excludeRated = false } = {}) {
    return only(
      this.audienceOf(this.vectors.get(movie)!),
      (user) =>
        this.likesOf(user).length >= minLikes && !(excludeRated && this.hasRated(user, movie)),
    );
  }

  /** The users who have this movie, or would have one so described, among their `k` nearest. */
  reverseNeighbours(target: Id | readonly number[], k: number) {
    const described = typeof target === 'object';
    return only(this.audienceOf(described ? target : this.vectors.get(target)!), (user, score) => {
      const nearest = ranked(this.moviesLike(this.profileOf(user)!)).slice(0, k);
      return described ? score >= nearest[k - 1][1] : nearest.some(([movie]) => movie === target);
    });
  }

  baseline(user: Id, movie: Id) {
    if (!this.byUser.has(user)) {
      const all = [...this.byUser.keys()].flatMap((other) => this.historyOf(other));
      return mean(all.map(({ rating }) => rating));
    }
    const scale = (x: number, m: number) => (x > m ? 5 - m : x < m ? m - 1 : 1);
    const deviations = this.ratingsOf(movie).map(({ userId, rating }) => {
      const m = this.meanOf(userId);
      return (rating - m) / scale(rating, m);
    });
    const m = this.meanOf(user);
    const d = mean(deviations) || 0;
    return m + d * scale(m + d, m);
  }
}

export function jaccard(a: readonly string[], b: readonly string[]) {
  const [left, right] = [a, b].map((words) => new Set(words.map((word) => word.toLowerCase())));
  return [...left].filter((word) => right.has(word)).length / new Set([...left, ...right]).size;
}
