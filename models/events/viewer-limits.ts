import { z } from 'zod';
import { compareIds, type Id, IdIndex } from '../ids.js';
import { list, part, type StoredOf } from '../store/part.js';

/** What one viewer may see. No request can widen it. */
export interface Limits {
  readonly maxAge?: number;
  readonly region?: string;
  /** A title must have all of these, and none of those. */
  readonly labels?: readonly string[];
  readonly excludeLabels?: readonly string[];
}

export const limitsPart = part({
  name: 'limits',
  version: 1,
  schema: z.object({ userIds: list<Id>(), limits: list<Limits>() }),
  lengths: ({ userIds }) => ({ limits: userIds.length }),
});

export type TrainedLimits = StoredOf<typeof limitsPart>;

/** Every user's limits: the trained ones, and those that were set since. */
export class ViewerLimits {
  readonly users: IdIndex;
  private readonly limits: (Limits | undefined)[];

  constructor(trained?: TrainedLimits) {
    this.users = new IdIndex(trained?.userIds ?? []);
    this.limits = [...(trained?.limits ?? [])];
  }

  of(userId: Id): Limits | undefined {
    const user = this.users.indexOf(userId);
    return user === undefined ? undefined : this.limits[user];
  }

  /** Empty limits are none. */
  set(userId: Id, limits: Limits): void {
    const isEmpty = Object.values(limits).every((value) => value === undefined);
    this.limits[this.users.intern(userId)] = isEmpty ? undefined : limits;
  }

  erase(userId: Id): void {
    this.users.retire(userId);
  }

  packed(): TrainedLimits {
    const userIds = [...this.users.ids()].filter((id) => this.of(id)).sort(compareIds);
    return { userIds, limits: userIds.flatMap((id) => this.of(id) ?? []) };
  }
}
