import { applyEvent, type EventSink } from '../events/apply.js';
import type { EventType } from '../events/event-fields.js';
import { clickTimeOf, type Mark, type Marking, NO_MARK, timesShown } from '../events/mark.js';
import { setInRow } from '../events/marks.js';
import { isSameEntry, KIND, type Seen } from '../events/seen.js';
import type { Ledger } from '../events/titles.js';
import { isAbandoned } from '../events/viewing.js';
import { canonicalId, type Id } from '../ids.js';
import type { Model } from '../model.js';
import { Changes } from '../ratings/changes.js';
import { entryOf, type History, latestTime, seenMovies, subsetOf } from '../ratings/history.js';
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
  /** With their latest clicks, and without what they gave up long ago. */
  readonly history: History;
  /** All the titles that they have started, rated or thumbed, ascending. */
  readonly seen: Uint32Array;
  /** All their marks, in the order of their latest watches and dismissals. */
  readonly marks: () => Iterable<readonly [movieId: Id, mark: Mark]>;
  /** What a movie's score is multiplied by: 0 if they dismissed it, and less than 1 if they ignore it. */
  readonly factors: ReadonlyMap<number, number>;
  /** Those in the request that had no effect. */
  readonly unknownMovieIds: readonly Id[];
}

/** The stored events of a user, with those of the request laid over them. */
export function personOf(model: Model, query: PersonQuery, now: number): Person {
  const { ratings, catalogue } = model;
  const { userId } = query;
  const own = ratings.historyOf(userId === undefined ? undefined : ratings.users.indexOf(userId));
  const stored = (onlyOpen: boolean): [Id, Mark][] =>
    userId === undefined ? [] : model.marks.of(userId, onlyOpen);
  const [session, changes] = [sessionOf(model, query), new Changes()];
  const entryAt = (movie: number): Seen | undefined => {
    const changed = changes.get(movie);
    return changed === undefined ? entryOf(own, movie) : (changed ?? undefined);
  };
  const unknownMovieIds: Id[] = [];
  let marks: Iterable<readonly [Id, Mark]> = stored(session.length === 0);
  if (session.length > 0) {
    const all = (marks = new Map(marks));
    const ledger: Ledger = {
      marks: () => all,
      markOf: (movieId) => all.get(movieId) ?? NO_MARK,
      setMark: (movieId, mark) => setInRow(all, movieId, mark),
      entryOf: (movieId) => entryAt(ratings.movies.indexOf(movieId) ?? -1),
      setEntry(movieId, entry) {
        const movie = ratings.movies.indexOf(movieId);
        if (movie !== undefined && !isSameEntry(entryAt(movie), entry))
          changes.set(movie, entry ?? null);
      },
    };
    unknownMovieIds.push(
      ...playSession(model, ledger, session, Math.max(now, latestTime(own)), now),
    );
  }

  const factors = new Map<number, number>();
  const clicks = new Map<number, number>();
  for (const [movieId, mark] of marks) {
    const [time, ignored] = [clickTimeOf(mark), timesShown(mark, now) - FREE_SHOWINGS];
    if (time === undefined && ignored <= 0 && !mark.isDismissed) continue;
    const movie = catalogue.titleOf(ratings.movies.indexOf(movieId) ?? -1);
    if (!catalogue.isListed(movie)) continue;
    const isSeen = entryAt(movie) !== undefined;
    if (time !== undefined && !isSeen) clicks.set(movie, Math.max(time, clicks.get(movie) ?? 0));
    const factor = mark.isDismissed ? 0 : isSeen || ignored <= 0 ? 1 : 0.5 ** ignored;
    if (factor < (factors.get(movie) ?? 1)) factors.set(movie, factor);
  }
  const latestClicks = [...clicks].sort(
    (a, b) => a[1] - b[1] || ratings.movies.compare(a[0], b[0]),
  );
  for (const [movie, time] of latestClicks.slice(-MOST_CLICKS))
    changes.set(movie, { kind: KIND.click, value: NaN, time });
  const whole = changes.isEmpty ? own : changes.over(own);
  return {
    history: withoutAbandoned(whole, now),
    seen: seenMovies(whole),
    marks: () => (session.length > 0 ? marks : stored(false)),
    factors,
    unknownMovieIds,
  };
}

/** Gives the ids that the model does not know. An event with no time, or with one after `now`, has the time `latest`. */
function playSession(
  model: Model,
  ledger: Ledger,
  session: NonNullable<PersonQuery['events']>,
  latest: number,
  now: number,
): Id[] {
  const { titles } = model;
  const unsettled: boolean[] = [];
  const sink: EventSink<Marking & { movieId: Id; type: EventType }> = {
    see: ({ movieId }, seen) => void unsettled.push(titles.see(ledger, movieId, seen)),
    mark: (event, type) => void unsettled.push(titles.mark(ledger, event.movieId, type, event)),
  };
  const unknown = session.flatMap(
    ({ movieId, type, value, timestamp: given = Infinity }, place) => {
      if (model.findMovie(movieId) === undefined) return movieId;
      const arrival = given > now ? { timestamp: latest, showing: place } : { timestamp: given };
      applyEvent(sink, { movieId: canonicalId(movieId), type, value, ...arrival });
      return [];
    },
  );
  if (unsettled.includes(true)) titles.settle(ledger);
  return unknown;
}

function withoutAbandoned(history: History, now: number): History {
  const { kinds, times } = history;
  const counts = (at: number): boolean =>
    !kinds || !times || !isAbandoned(kinds[at], times[at], now);
  if (!kinds || kinds.every((_, at) => counts(at))) return history;
  return { ...subsetOf(history, counts), trainedUser: history.trainedUser };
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
