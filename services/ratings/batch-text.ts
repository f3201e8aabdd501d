import {
  type EventType,
  isUserEvent,
  type LogEntry,
  type UserEvent,
} from '../../models/events/entry.js';
import { canonicalId, type Id } from '../../models/ids.js';

type OtherEntry = Exclude<LogEntry, UserEvent>;

/** An event without a timestamp gets the time of its arrival. */
export type NewEntry =
  OtherEntry | (Omit<UserEvent, 'timestamp'> & { readonly timestamp?: number });

/** A rating needs only the first four, which is all that format 1 has. */
type StoredEvent = [
  userId: Id,
  movieId: Id,
  value: number | null,
  timestamp: number,
  type?: EventType,
  recommendationId?: string,
];

/** An entry as the log stores it, in JSON. That keeps an id's type, and escapes NUL, which a text column cannot hold. */
export type StoredEntry = StoredEvent | OtherEntry;

export function encode(entry: NewEntry, now: number): StoredEntry {
  if (isUserEvent(entry)) {
    const { userId, movieId, value = null, timestamp = now, type, recommendationId } = entry;
    const stored: StoredEvent = [canonicalId(userId), canonicalId(movieId), value, timestamp];
    if (type !== 'rate' || recommendationId !== undefined) stored[4] = type;
    if (recommendationId !== undefined) stored[5] = recommendationId;
    return stored;
  }
  if (entry.type === 'putMovie')
    return { ...entry, movie: { ...entry.movie, movieId: canonicalId(entry.movie.movieId) } };
  return {
    ...entry,
    ...('userId' in entry && { userId: canonicalId(entry.userId) }),
    ...('movieId' in entry && { movieId: canonicalId(entry.movieId) }),
  };
}

export function decode(stored: StoredEntry): LogEntry {
  if (!Array.isArray(stored)) return stored;
  const [userId, movieId, value, timestamp, type = 'rate', recommendationId] = stored;
  return { type, userId, movieId, value: value ?? undefined, timestamp, recommendationId };
}

/** The oldest format that can hold these. */
export function formatOf(entries: readonly StoredEntry[]): number {
  return entries.every((stored) => Array.isArray(stored) && stored.length === 4) ? 1 : 2;
}
