import { epochNow } from '../../common/epoch-now.js';
import { range } from '../arrays.js';
import type { TagRelevance } from '../audience/tag-vectors.js';
import type { ListedMovie, Movie } from '../catalogue/catalogue.js';
import type { LogEntry } from '../events/entry.js';
import type { EventType } from '../events/event-fields.js';
import { clickTimeOf, timesShown } from '../events/mark.js';
import { isUnfinished, isWatch, KIND, nameOfKind, PARTLY, type Seen } from '../events/seen.js';
import type { Limits } from '../events/viewer-limits.js';
import { amountOf, isInProgress } from '../events/viewing.js';
import { canonicalId, compareIds, type Id } from '../ids.js';
import type { Tally } from '../insights/tally.js';
import type { Model } from '../model.js';
import { entryOf, type History, meanRating, starsOf } from '../ratings/history.js';
import { asWritten } from '../ratings/rating-scale.js';
import type { MatchedUser } from './audience.js';

export interface UserPage {
  readonly userId: Id;
  readonly ratings: number;
  readonly avgRating: number;
  readonly topTags: readonly TagRelevance[];
  /** Where the profile stands furthest above the usual one. */
  readonly distinctiveTags: readonly TagRelevance[];
  /** Latest first. */
  readonly history: readonly (Movie & {
    readonly rating: number;
    readonly timestamp: number | null;
  })[];
  /** What else stands between the user and a movie, latest first. Dismissals and showings have no time. */
  readonly events: readonly (ListedMovie & {
    readonly type: EventType;
    readonly timestamp: number | null;
    /** Of a watch of a film or an episode. */
    readonly progress?: number;
    /** Of a rated episode. */
    readonly rating?: number;
  })[];
  readonly limits: Limits;
}

/** All that Usher holds on a person. */
export interface UserExport extends UserPage {
  /** ISO 8601. */
  readonly exportedAt: string;
  readonly modelVersion: string;
  /** Their entries as they were sent, oldest first. */
  readonly log: readonly LogEntry[];
  readonly experiments: ReturnType<Tally['experimentsOf']>;
}

/** Someone whose events no longer count may still be in the log. */
export function userExport(
  model: Model,
  id: Id,
  log: readonly LogEntry[],
  tally: Tally,
): UserExport {
  const experiments = tally.experimentsOf(id);
  if (log.length + experiments.length === 0) model.requireUser(id);
  const [exportedAt, modelVersion] = [new Date().toISOString(), model.manifest.version];
  return { ...pageOf(model, id, 0, Infinity), exportedAt, modelVersion, log, experiments };
}

export function userPage(model: Model, id: Id, offset = 0, limit = Infinity): UserPage {
  model.requireUser(id);
  return pageOf(model, id, offset, limit);
}

function pageOf(model: Model, id: Id, offset: number, limit: number): UserPage {
  const { ratings, tagVectors, catalogue } = model;
  const history = ratings.historyOf(ratings.users.indexOf(id));
  const { movies, values, times, ranks } = starsOf(history);
  const order = range(movies.length);
  const key = ratings.trained.times || !ranks ? times : ranks;
  if (key) order.sort((a, b) => key[b] - key[a] || ratings.movies.compare(movies[a], movies[b]));
  return {
    userId: canonicalId(id),
    ratings: movies.length,
    avgRating: meanRating(values),
    topTags: tagVectors.strongestTags(tagVectors.profileOf(history)),
    distinctiveTags: model.usualTaste?.distinctiveTags(tagVectors.profileOf(history)) ?? [],
    history: Array.from(order.slice(offset, offset + limit), (j) =>
      catalogue.listed(movies[j], { rating: asWritten(values[j]), timestamp: times?.[j] || null }),
    ),
    events: otherEvents(model, id, history).slice(offset, offset + limit),
    limits: model.limits.of(id) ?? {},
  };
}

function otherEvents(
  { catalogue, marks, ratings }: Model,
  id: Id,
  history: History,
): UserPage['events'] {
  const events: UserPage['events'][number][] = [];
  const add = (movieId: Id, type: EventType, time = 0, more?: object): void =>
    void events.push({
      ...catalogue.listed(ratings.movies.indexOf(movieId) ?? Infinity, {
        type,
        timestamp: time || null,
        ...more,
      }),
      movieId,
    });
  const own = new Map(marks.of(id));
  history.movies.forEach((movie, at) => {
    const [movieId, kind] = [ratings.movies.idAt(movie), history.kinds?.[at] ?? KIND.rate];
    const [type, time] = [nameOfKind(kind), history.times?.[at] ?? 0];
    const { viewing, opinion } = own.get(movieId) ?? {};
    // A viewing stands for the watch, unless the files have a later one.
    if (type === 'rate' || (type === 'watch' && viewing && viewing.time >= time)) return;
    const progress = isUnfinished(kind) ? (kind - PARTLY) / 100 : 1;
    add(movieId, type, time, type === 'watch' && opinion === undefined ? { progress } : undefined);
  });
  for (const [movieId, mark] of own) {
    const { viewing, opinion } = mark;
    const movie = ratings.movies.indexOf(movieId) ?? Infinity;
    const entry: Seen | undefined = entryOf(history, catalogue.titleOf(movie));
    // An opinion of a film says more than that it was finished.
    const isOver =
      entry &&
      viewing &&
      opinion === undefined &&
      (isWatch(entry.kind) ? entry.time > viewing.time : !isInProgress(viewing));
    if (viewing && amountOf(viewing) > 0 && !isOver)
      add(movieId, 'watch', viewing.time, { progress: viewing.share });
    if (opinion && catalogue.episodes.has(movie))
      add(
        movieId,
        nameOfKind(opinion.kind),
        opinion.time,
        Number.isNaN(opinion.value) ? undefined : { rating: asWritten(opinion.value) },
      );
    if (mark.isDismissed) add(movieId, 'dismiss');
    // Once a title is seen, its clicks and showings no longer count.
    if (entry) continue;
    if (clickTimeOf(mark) !== undefined) add(movieId, 'click', clickTimeOf(mark));
    if (timesShown(mark, epochNow()) > 0) add(movieId, 'shown');
  }
  return events.sort(
    (a, b) => (b.timestamp ?? 0) - (a.timestamp ?? 0) || compareIds(a.movieId, b.movieId),
  );
}

export async function similarUsers(model: Model, id: Id, count: number): Promise<MatchedUser[]> {
  const { ratings, tagVectors } = model;
  const user = model.requireUser(id);
  const direction = tagVectors.profileDirection(ratings.historyOf(user));
  if (!direction || user === undefined) return [];
  const profiles = await model.require('audience').profiles.snapshot();
  const found = await model.require('userIndex').nearestProfiles(profiles, direction, count, user);
  return found.map(({ index, score }) => ({
    userId: ratings.users.idAt(index),
    similarity: score,
  }));
}
