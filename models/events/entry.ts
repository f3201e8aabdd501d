import type { MovieChange } from '../catalogue/movie-fields.js';
import type { Id } from '../ids.js';
import { EVENT_TYPES, type EventType, type UserEvent } from './event-fields.js';
import type { Limits } from './viewer-limits.js';
import type { ExperimentEntry } from '../insights/experiments.js';

/** An erased user, once compaction has taken the id out of the log. */
export interface UserDigest {
  readonly digest: string;
  readonly salt: string;
}

/** An entry that is no event. The log gives each its time of arrival, which those before format 3 lack. */
export type OtherEntry = { readonly timestamp?: number } & (
  | { readonly type: 'putMovie'; readonly movie: MovieChange }
  | { readonly type: 'deleteMovie'; readonly movieId: Id }
  | { readonly type: 'forget'; readonly userId: Id; readonly movieId: Id }
  | { readonly type: 'limits'; readonly userId: Id; readonly limits: Limits }
  | { readonly type: 'erase'; readonly userId: Id }
  | ({ readonly type: 'erased' } & UserDigest)
  | ExperimentEntry
);

/** All that a log can hold. */
export type LogEntry = UserEvent | OtherEntry;

export function isUserEvent<Entry extends { readonly type: LogEntry['type'] }>(
  entry: Entry,
): entry is Entry & { readonly type: EventType } {
  return (EVENT_TYPES as readonly string[]).includes(entry.type);
}
