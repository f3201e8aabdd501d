import { hash } from 'node:crypto';
import type { UserEvent } from '../events/event-fields.js';
import { identityOf } from '../events/mark.js';

/** A retry follows soon, so only the latest events are remembered, and fewer across a compaction. */
const MOST = { held: 100_000, saved: 20_000 };

/** Knows the retry of an event that names a list, by a digest of it. */
export class RecentEvents {
  private older = new Set<number>();
  private newer: Set<number>;

  constructor(saved: readonly number[] = []) {
    this.newer = new Set(saved);
  }

  /** One list can show a title again and again, but it leads to one click or one like at most. */
  isNew(event: UserEvent): boolean {
    const { type, userId, movieId, recommendationId } = event;
    const showing = type === 'shown' ? (event.showing ?? identityOf(event)) : 0;
    const digest = parseInt(
      hash('sha1', JSON.stringify([type, userId, movieId, recommendationId, showing])).slice(0, 12),
      16,
    );
    if (this.newer.has(digest) || this.older.has(digest)) return false;
    if (this.newer.add(digest).size >= MOST.held)
      [this.older, this.newer] = [this.newer, new Set()];
    return true;
  }

  saved(): number[] {
    return [...this.older, ...this.newer].slice(-MOST.saved);
  }
}
