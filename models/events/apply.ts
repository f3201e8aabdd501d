import type { MovieChange } from '../catalogue/movie-fields.js';
import type { Id } from '../ids.js';
import { countsAs, type LogEntry, type UserDigest } from './entry.js';
import type { UserEvent } from './event-fields.js';
import type { MarkType } from './marks.js';
import { KIND, type Seen } from './seen.js';

export interface EventSink<Event = UserEvent> {
  /** Must combine it with what stood before, by `afterSeeing`. */
  see(event: Event, seen: Seen): void;
  mark(event: Event, type: MarkType): void;
}

/** What the log's entries change: a model that is served, or the input of a training. */
export interface EntrySink extends EventSink {
  isDeleted(movieId: Id): boolean;
  putMovie(change: MovieChange): void;
  deleteMovie(movieId: Id): void;
  forget(userId: Id, movieId: Id): void;
  erase(userId: Id): void;
  eraseByDigest(digest: UserDigest): void;
}

/** What each entry means. Serving, training and compaction all go through this. */
export function apply(sink: EntrySink, entry: LogEntry): void {
  switch (entry.type) {
    case 'putMovie':
      return sink.putMovie(entry.movie);
    case 'deleteMovie':
      return sink.deleteMovie(entry.movieId);
    case 'forget':
      return sink.forget(entry.userId, entry.movieId);
    case 'erase':
      return sink.erase(entry.userId);
    case 'erased':
      return sink.eraseByDigest(entry);
    default:
      // A late event must not bring a deleted movie back.
      if (!sink.isDeleted(entry.movieId)) applyEvent(sink, entry);
  }
}

export function applyEvent<Event extends Pick<UserEvent, 'type' | 'value' | 'timestamp'>>(
  sink: EventSink<Event>,
  event: Event,
): void {
  const type = countsAs(event);
  if (type === 'click' || type === 'dismiss' || type === 'shown') return sink.mark(event, type);
  const value = type === 'rate' ? (event.value ?? NaN) : NaN;
  sink.see(event, { kind: KIND[type], value, time: event.timestamp });
}
