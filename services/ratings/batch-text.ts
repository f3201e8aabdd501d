import { isUserEvent, type LogEntry } from '../../models/events/entry.js';
import {
  EVENT_FIELD_NAMES,
  EVENT_FIELDS,
  type NewEvent,
  type UserEvent,
} from '../../models/events/event-fields.js';
import { canonicalId } from '../../models/ids.js';

type OtherEntry = Exclude<LogEntry, UserEvent>;

export type NewEntry = OtherEntry | NewEvent;

/** An entry as the log stores it, in JSON. That keeps an id's type, and escapes NUL, which a text column cannot hold. */
export type StoredEntry = unknown[] | OtherEntry;

const NAMES_BY_SLOT = EVENT_FIELD_NAMES.toSorted(
  (a, b) => EVENT_FIELDS[a].slot - EVENT_FIELDS[b].slot,
);

export function encode(given: NewEntry, now: number): StoredEntry {
  if (given.type === 'putMovie')
    return { ...given, movie: { ...given.movie, movieId: canonicalId(given.movie.movieId) } };
  const entry = {
    ...given,
    ...('userId' in given && { userId: canonicalId(given.userId) }),
    ...('movieId' in given && { movieId: canonicalId(given.movieId) }),
  };
  if (!isUserEvent(entry)) return entry;
  entry.timestamp ??= now;
  const stored = NAMES_BY_SLOT.map((name) => entry[name] ?? null);
  // To save room, the list ends at its last value, and a plain rating goes without its type.
  while (stored.at(-1) === null) stored.pop();
  if (entry.type === 'rate' && stored.length === EVENT_FIELDS.type.slot + 1) stored.pop();
  return stored;
}

export function decode(stored: StoredEntry): LogEntry {
  if (!Array.isArray(stored)) return stored;
  const event: Record<string, unknown> = { type: 'rate' };
  NAMES_BY_SLOT.forEach((name, slot) => (event[name] = stored[slot] ?? event[name]));
  return event as UserEvent;
}
