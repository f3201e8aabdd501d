import { crc32 } from 'node:zlib';
import { InputError } from '../../common/input-error.js';
import type { Erasure } from '../events/erasure.js';
import { digestOf } from '../events/user-digests.js';
import type { Id } from '../ids.js';
import { rowOf, type TrainedRatings } from './ratings.js';

/** The sample is of the users with the lowest ids, whom a data set keeps as it grows, and whom two data sets would confuse. */
export const SAMPLED_USERS = 100;
const MOVIES_PER_USER = 8;
const DIGEST_LENGTH = 12;
/** In one data set nearly all of the sample agrees. In two, a user shares a film and its stars only by chance. */
const LEAST_AGREEMENT = 0.5;

type Sampled = readonly [hash: number, stars: number | null];

/** Tells a data set from others while it changes from day to day, and holds no id. A log keeps that of its own. */
export interface Fingerprint {
  /** By the start of each user's digest: the movies with the lowest hashes, ascending. */
  readonly users: Readonly<Record<string, readonly Sampled[]>>;
  /** The threshold that the data was last trained with, for reports. */
  readonly likeAbove: number;
}

/** Of two rows for one movie, the later counts. The salt is the log's id. */
export function fingerprintOf(
  rows: Iterable<readonly [userId: Id, movieId: Id, stars: number]>,
  likeAbove: number,
  salt: string,
): Fingerprint {
  const byUser = new Map<Id, Map<number, number | null>>();
  for (const [userId, movieId, stars] of rows) {
    const own = byUser.get(userId) ?? new Map<number, number | null>();
    const hash = crc32(JSON.stringify([salt, movieId, userId]));
    byUser.set(userId, own.set(hash, Number.isNaN(stars) ? null : Math.round(100 * stars)));
  }
  const users = Array.from(byUser, ([userId, own]): [string, Sampled[]] => [
    digestOf(userId, salt).slice(0, DIGEST_LENGTH),
    [...own].sort(([a], [b]) => a - b).slice(0, MOVIES_PER_USER),
  ]);
  return { users: Object.fromEntries(users), likeAbove };
}

export function fingerprintOfModel(trained: TrainedRatings, salt: string): Fingerprint {
  const rows = trained.userIds.slice(0, SAMPLED_USERS).flatMap((userId, user) => {
    const { movies, values } = rowOf(trained, user);
    return Array.from(movies, (movie, j) => [userId, trained.movieIds[movie], values[j]] as const);
  });
  return fingerprintOf(rows, trained.scale.likeAbove, salt);
}

export function withoutErased(fingerprint: Fingerprint, erasures: Iterable<Erasure>): Fingerprint {
  const erased = new Set(Array.from(erasures, ({ digest }) => digest.slice(0, DIGEST_LENGTH)));
  const users = Object.entries(fingerprint.users).filter(([key]) => !erased.has(key));
  return { ...fingerprint, users: Object.fromEntries(users) };
}

/** A data set that has grown, or that was cut short, is still the same one. */
export function isSameDataSet(
  { users: some }: Fingerprint,
  { users: others }: Fingerprint,
): boolean {
  if ([some, others].some((users) => Object.keys(users).length === 0)) return true;
  let [agreeing, comparable] = [0, 0];
  for (const key of Object.keys(some).filter((one) => one in others)) {
    // Past the last hash of a full sample, nothing is known of that side.
    const limit = Math.min(
      ...[some, others].map((users) => users[key][MOVIES_PER_USER - 1]?.[0] ?? Infinity),
    );
    const [own, theirs] = [some, others].map(
      (users) => new Map(users[key].filter(([hash]) => hash <= limit)),
    );
    comparable += Math.min(own.size, theirs.size);
    for (const [hash, stars] of own) {
      const other = theirs.get(hash);
      if (other !== undefined && (other === stars || other === null || stars === null)) agreeing++;
    }
  }
  const sharesUsers = Object.keys(some).some((key) => key in others);
  return sharesUsers && agreeing >= LEAST_AGREEMENT * comparable;
}

export function otherDataError(data: string): InputError {
  return new InputError(
    `The ratings log belongs to another data set than ${data}, so its ids would mean other users and movies. ` +
      'Give this data a log and a store of its own. If the ids do mean the same, run usher log unbind first.',
  );
}
