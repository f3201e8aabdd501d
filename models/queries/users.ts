import { range } from '../arrays.js';
import type { TagRelevance } from '../audience/tag-vectors.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { meanRating } from '../ratings/history.js';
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
}

export function userPage(model: Model, id: Id, offset = 0, limit = Infinity): UserPage {
  const { ratings, tagVectors, catalogue } = model;
  const user = model.requireUser(id);
  const history = ratings.historyOf(user);
  const { movies, values, times, ranks } = history;
  const order = range(movies.length);
  const key = ratings.trained.times || !ranks ? times : ranks;
  if (key) order.sort((a, b) => key[b] - key[a] || a - b);
  return {
    userId: ratings.users.idAt(user),
    ratings: movies.length,
    avgRating: meanRating(values),
    topTags: tagVectors.strongestTags(tagVectors.profileOf(history)),
    distinctiveTags: model.usualTaste?.distinctiveTags(tagVectors.profileOf(history)) ?? [],
    history: Array.from(order.slice(offset, offset + limit), (j) =>
      catalogue.listed(movies[j], { rating: asWritten(values[j]), timestamp: times?.[j] || null }),
    ),
  };
}

export async function similarUsers(model: Model, id: Id, count: number): Promise<MatchedUser[]> {
  const { ratings, tagVectors } = model;
  const user = model.requireUser(id);
  const direction = tagVectors.profileDirection(ratings.historyOf(user));
  if (!direction) return [];
  const profiles = await model.require('audience').profiles.snapshot();
  const found = await model.require('userIndex').nearestProfiles(profiles, direction, count, user);
  return found.map(({ index, score }) => ({
    userId: ratings.users.idAt(index),
    similarity: score,
  }));
}
