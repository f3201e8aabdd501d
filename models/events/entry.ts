import type { Id } from '../ids.js';

export const EVENT_TYPES = [
  'rate',
  'watch',
  'like',
  'dislike',
  'click',
  'dismiss',
  'shown',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export interface UserEvent {
  readonly type: EventType;
  readonly userId: Id;
  readonly movieId: Id;
  /** The stars of a rating, or the share that was watched. */
  readonly value?: number;
  /** Epoch seconds. */
  readonly timestamp: number;
  readonly recommendationId?: string;
}

/** A field that is left out stays as it was. */
export interface MovieChange {
  readonly movieId: Id;
  readonly title?: string | null;
  readonly year?: number | null;
  readonly genres?: readonly string[];
  /** The relevance of each. A list of pairs, so that any name is safe. */
  readonly tags?: readonly (readonly [string, number])[];
  readonly labels?: readonly string[];
  readonly imdbId?: string | null;
  readonly tmdbId?: Id | null;
  readonly available?: boolean;
}

/** An erased user, once compaction has taken the id out of the log. */
export interface UserDigest {
  readonly digest: string;
  readonly salt: string;
}

/** All that a log can hold. */
export type LogEntry =
  | UserEvent
  | { readonly type: 'putMovie'; readonly movie: MovieChange }
  | { readonly type: 'deleteMovie'; readonly movieId: Id }
  | { readonly type: 'forget'; readonly userId: Id; readonly movieId: Id }
  | { readonly type: 'erase'; readonly userId: Id }
  | ({ readonly type: 'erased' } & UserDigest);

export function isUserEvent<Entry extends { readonly type: LogEntry['type'] }>(
  entry: Entry,
): entry is Entry & { readonly type: EventType } {
  return (EVENT_TYPES as readonly string[]).includes(entry.type);
}

export const LEAST_WATCHED = 0.1;

/** A movie that was given up at once counts as a click. */
export function countsAs({ type, value = 1 }: Pick<UserEvent, 'type' | 'value'>): EventType {
  return type === 'watch' && value < LEAST_WATCHED ? 'click' : type;
}
