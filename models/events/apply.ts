import type { MovieChange } from '../catalogue/movie-fields.js';
import type { Id } from '../ids.js';
import type { Cutoffs } from './cutoffs.js';
import type { LogEntry, UserDigest } from './entry.js';
import type { UserEvent } from './event-fields.js';
import type { MarkType } from './mark.js';
import { KIND, type Seen } from './seen.js';
import type { Limits } from './viewer-limits.js';
import type { ExperimentEntry } from '../insights/experiments.js';

export interface EventSink<Event = UserEvent> {
  /** A rating or a thumb. It must be combined with what stood before, by `afterSeeing`. */
  see(event: Event, seen: Seen): void;
  mark(event: Event, type: MarkType): void;
}

/** What the log's entries change: a model that is served, or the input of a training. */
export interface EntrySink extends EventSink {
  readonly cutoffs: Cutoffs;
  isDeleted(movieId: Id): boolean;
  putMovie(change: MovieChange, time?: number): void;
  deleteMovie(movieId: Id): void;
  forget(userId: Id, movieId: Id): void;
  setLimits(userId: Id, limits: Limits): void;
  measure(entry: ExperimentEntry): void;
  erase(userId: Id): void;
  eraseByDigest(digest: UserDigest): void;
}

/** What each entry means. Serving, training and compaction all go through this. */
export function apply(sink: EntrySink, entry: LogEntry): void {
  const { cutoffs } = sink;
  switch (entry.type) {
    case 'putMovie':
      if (sink.isDeleted(entry.movie.movieId))
        cutoffs.restart(entry.movie.movieId, entry.timestamp);
      return sink.putMovie(entry.movie, entry.timestamp);
    case 'deleteMovie':
      cutoffs.restart(entry.movieId, entry.timestamp);
      return sink.deleteMovie(entry.movieId);
    case 'forget':
      cutoffs.forget(entry.userId, entry.movieId, entry.timestamp);
      return sink.forget(entry.userId, entry.movieId);
    case 'limits':
      return sink.setLimits(entry.userId, entry.limits);
    case 'startExperiment':
    case 'endExperiment':
    case 'enter':
      return sink.measure(entry);
    case 'erase':
      cutoffs.erase(entry.userId, entry.timestamp);
      return sink.erase(entry.userId);
    case 'erased':
      cutoffs.eraseByDigest(entry, entry.timestamp);
      return sink.eraseByDigest(entry);
    default:
      // A late event must not bring a deleted movie back.
      if (!sink.isDeleted(entry.movieId) && !cutoffs.drops(entry)) applyEvent(sink, entry);
  }
}

export function applyEvent<Event extends Pick<UserEvent, 'type' | 'value' | 'timestamp'>>(
  sink: EventSink<Event>,
  event: Event,
): void {
  const { type } = event;
  if (type !== 'rate' && type !== 'like' && type !== 'dislike') return sink.mark(event, type);
  const value = type === 'rate' ? (event.value ?? NaN) : NaN;
  sink.see(event, { kind: KIND[type], value, time: event.timestamp });
}
