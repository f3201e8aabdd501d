import { epochNow } from '../../common/epoch-now.js';
import { range } from '../arrays.js';
import type { TagRelevance } from '../audience/tag-vectors.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { LogEntry } from '../events/entry.js';
import type { EventType } from '../events/event-fields.js';
import { timesShown } from '../events/mark.js';
import { KIND, nameOfKind } from '../events/seen.js';
import { canonicalId, compareIds, type Id } from '../ids.js';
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
  readonly events: readonly (Movie & {
    readonly type: EventType;
    readonly timestamp: number | null;
  })[];
}

/** All that Usher holds on a person. */
export interface UserExport extends UserPage {
  /** ISO 8601. */
  readonly exportedAt: string;
  readonly modelVersion: string;
  /** Their entries as they were sent, oldest first. */
  readonly log: readonly LogEntry[];
}

/** Someone whose events no longer count may still be in the log. */
export function userExport(model: Model, id: Id, log: readonly LogEntry[]): UserExport {
  if (log.length === 0) model.requireUser(id);
  const [exportedAt, modelVersion] = [new Date().toISOString(), model.manifest.version];
  return { ...pageOf(model, id, 0, Infinity), exportedAt, modelVersion, log };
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
  };
}

function otherEvents(
  { catalogue, marks, ratings }: Model,
  id: Id,
  history: History,
): UserPage['events'] {
  const { movies, kinds, times } = history;
  const events: UserPage['events'][number][] = [];
  kinds?.forEach((kind, j) => {
    if (kind !== KIND.rate)
      events.push(
        catalogue.listed(movies[j], { type: nameOfKind(kind), timestamp: times?.[j] || null }),
      );
  });
  for (const [movieId, mark] of marks.of(id)) {
    const index = ratings.movies.indexOf(movieId) ?? Infinity;
    const movie = { ...catalogue.describe(index), movieId };
    if (mark.isDismissed) events.push({ ...movie, type: 'dismiss', timestamp: null });
    // Once a movie is seen, its clicks and showings no longer count.
    if (entryOf(history, index)) continue;
    if (mark.clickedAt !== undefined)
      events.push({ ...movie, type: 'click', timestamp: mark.clickedAt || null });
    if (timesShown(mark, epochNow()) > 0) events.push({ ...movie, type: 'shown', timestamp: null });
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
