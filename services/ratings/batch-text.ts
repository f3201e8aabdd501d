import { randomInt } from 'node:crypto';
import { isUserEvent, type LogEntry, type OtherEntry } from '../../models/events/entry.js';
import {
  EVENT_FIELD_NAMES,
  EVENT_FIELDS,
  type NewEvent,
  SHOWING_SLOT,
  type UserEvent,
} from '../../models/events/event-fields.js';
import { IDENTITIES, identityOf } from '../../models/events/mark.js';
import { canonicalId } from '../../models/ids.js';
import { DAY } from '../../models/trend/trend.js';

export type NewEntry = OtherEntry | NewEvent;

/** An entry as the log stores it, in JSON. That keeps an id's type, and escapes NUL, which a text column cannot hold. */
export type StoredEntry = unknown[] | OtherEntry;

const NAMES_BY_SLOT: (keyof UserEvent)[] = [];
for (const name of EVENT_FIELD_NAMES) NAMES_BY_SLOT[EVENT_FIELDS[name].slot] = name;
NAMES_BY_SLOT[SHOWING_SLOT] = 'showing';

/**
 * Gives an entry its time. A showing whose timestamp is replaced keeps the identity that it was sent
 * with, so that a retry is known. One with neither a timestamp nor a list is always a new one.
 */
export function onArrival(entry: NewEntry, now: number): LogEntry {
  if (!isUserEvent(entry)) return 'timestamp' in entry ? entry : { ...entry, timestamp: now };
  const { type, timestamp, recommendationId } = entry;
  if (timestamp !== undefined && timestamp <= now) return entry as UserEvent;
  if (type !== 'shown') return { ...entry, timestamp: now };
  const isAnonymous = timestamp === undefined && recommendationId === undefined;
  const showing = isAnonymous ? randomInt(IDENTITIES) : identityOf(entry);
  return { ...entry, timestamp: now, showing };
}

/** An event that has not arrived gets a time of −1, as the digest of a request needs it. */
export function encode(given: NewEntry | LogEntry): StoredEntry {
  if (given.type === 'putMovie')
    return { ...given, movie: { ...given.movie, movieId: canonicalId(given.movie.movieId) } };
  const entry = {
    ...given,
    ...('userId' in given && { userId: canonicalId(given.userId) }),
    ...('movieId' in given && { movieId: canonicalId(given.movieId) }),
  };
  if (!isUserEvent(entry)) return entry;
  entry.timestamp ??= -1;
  const stored = NAMES_BY_SLOT.map((name) => (entry as UserEvent)[name] ?? null);
  // To save room, the list ends at its last value, and a plain rating goes without its type.
  while (stored.at(-1) === null) stored.pop();
  if (entry.type === 'rate' && stored.length === EVENT_FIELDS.type.slot + 1) stored.pop();
  return stored;
}

/** Before format 3, a time in the future was stored as it was sent. It counts as `now`, until a compaction fixes it. */
export function decode(stored: StoredEntry, now: number): LogEntry {
  if (!Array.isArray(stored)) return stored;
  const event: Record<string, unknown> = { type: 'rate' };
  NAMES_BY_SLOT.forEach((name, slot) => (event[name] = stored[slot] ?? event[name]));
  if ((event.timestamp as number) > now + DAY) event.timestamp = now;
  return event as UserEvent;
}
