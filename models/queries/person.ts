import { applyEvent, type EventSink } from '../events/apply.js';
import type { EventType } from '../events/event-fields.js';
import { afterMarking, type Mark, type Marking, NO_MARK, timesShown } from '../events/mark.js';
import { afterSeeing, KIND } from '../events/seen.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { Changes } from '../ratings/changes.js';
import { entryOf, type History, latestTime } from '../ratings/history.js';
import { checkStars } from '../ratings/rating-scale.js';

/** A movie may be shown this often for nothing. Each further showing halves its score. */
const FREE_SHOWINGS = 2;
/** So that clicks do not crowd out what someone has seen. */
const MOST_CLICKS = 20;

export interface PersonQuery {
  readonly userId?: Id;
  readonly ratings?: readonly {
    readonly movieId: Id;
    readonly rating: number;
    readonly timestamp?: number;
  }[];
  readonly events?: readonly {
    readonly movieId: Id;
    readonly type: EventType;
    readonly value?: number;
    readonly timestamp?: number;
  }[];
}

/** All that is known of whoever a list is for. */
export interface Person {
  /** With their latest clicks. */
  readonly history: History;
  /** What a movie's score is multiplied by: 0 if they dismissed it, and less than 1 if they ignore it. */
  readonly factors: ReadonlyMap<number, number>;
  /** Those in the request that had no effect. */
  readonly unknownMovieIds: readonly Id[];
}

/** The stored events of a user, with those of the request laid over them. */
export function personOf(model: Model, query: PersonQuery, now: number): Person {
  const { ratings, catalogue } = model;
  const own = ratings.historyOf(
    query.userId === undefined ? undefined : ratings.users.indexOf(query.userId),
  );
  const marks = new Map<number, Mark>();
  for (const [movieId, mark] of query.userId === undefined ? [] : model.marks.of(query.userId)) {
    const movie = ratings.movies.indexOf(movieId);
    if (movie !== undefined && catalogue.isListed(movie)) marks.set(movie, mark);
  }
  const changes = new Changes();
  const entryAt = (movie: number): ReturnType<typeof entryOf> =>
    changes.get(movie) ?? entryOf(own, movie);
  const sink: EventSink<Marking & { movie: number; type: EventType; value?: number }> = {
    see({ movie }, seen) {
      const before = entryAt(movie);
      const after = afterSeeing(before, seen);
      if (after !== before) changes.set(movie, after);
    },
    mark: (event, type) =>
      marks.set(event.movie, afterMarking(marks.get(event.movie) ?? NO_MARK, type, event)),
  };
  const session = sessionOf(model, query);
  // An event with no time, or with one in the future, is later than all the others.
  const latest = session.length > 0 ? Math.max(now, latestTime(own)) : now;
  const unknownMovieIds: Id[] = [];
  session.forEach(({ movieId, type, value, timestamp: given = Infinity }, place) => {
    const movie = model.findMovie(movieId);
    const arrival = given > now ? { timestamp: latest, showing: place } : { timestamp: given };
    if (movie === undefined) unknownMovieIds.push(movieId);
    else applyEvent(sink, { movie, type, value, ...arrival });
  });

  const factors = new Map<number, number>();
  const clicks: { movie: number; time: number }[] = [];
  for (const [movie, mark] of marks) {
    const [{ clickedAt: time }, ignored] = [mark, timesShown(mark, now) - FREE_SHOWINGS];
    const isSeen = entryAt(movie) !== undefined;
    if (time !== undefined && !isSeen) clicks.push({ movie, time });
    if (mark.isDismissed) factors.set(movie, 0);
    else if (ignored > 0 && !isSeen) factors.set(movie, 0.5 ** ignored);
  }
  clicks.sort((a, b) => a.time - b.time || ratings.movies.compare(a.movie, b.movie));
  for (const { movie, time } of clicks.slice(-MOST_CLICKS))
    changes.set(movie, { kind: KIND.click, value: NaN, time });
  return { history: changes.isEmpty ? own : changes.over(own), factors, unknownMovieIds };
}

function sessionOf(
  { ratings: { scale } }: Model,
  { ratings = [], events = [] }: PersonQuery,
): NonNullable<PersonQuery['events']> {
  checkStars(
    ratings.map(({ rating }) => rating),
    scale,
    (at) => `ratings[${at}].rating`,
  );
  checkStars(
    events.map(({ type, value }) => (type === 'rate' ? value : undefined)),
    scale,
    (at) => `events[${at}].value`,
  );
  return [
    ...ratings.map(({ movieId, rating, timestamp }) => ({
      movieId,
      type: 'rate' as const,
      value: rating,
      timestamp,
    })),
    ...events,
  ];
}
