import { range } from '../../../models/arrays.js';
import type { MovieChange } from '../../../models/catalogue/movie-fields.js';
import type { Id } from '../../../models/ids.js';
import type { Recommender } from '../../../models/recommender.js';
import type { LogState } from '../../datasets/log/log-state.js';

export type LogLosses = Pick<
  LogState,
  'erased' | 'digests' | 'forgotten' | 'onceDeleted' | 'changes'
>;

type Counts = Record<
  'events' | 'users' | 'seenMovies' | 'titles' | 'described' | 'tagVectors',
  number
>;

/** How much of a model is left beside all that the log has erased, forgotten, deleted or changed, with today's `episodes`. It takes that out of the model. */
export function countsLeftBy(
  log: LogLosses,
  model: Recommender,
  episodes: readonly MovieChange[],
): Counts {
  const { ratings, catalogue, tagVectors } = model;
  for (const userId of log.erased) model.erase(userId);
  for (const digest of log.digests) model.eraseByDigest(digest);
  for (const pair of log.forgotten) model.forget(...pair);
  const indexesOf = (ids: Iterable<Id>): number[] =>
    [...ids].flatMap((id) => ratings.movies.indexOf(id) ?? []);
  const deleted = indexesOf(log.onceDeleted);
  const isDeleted = new Set(deleted);
  // In one pass for all of them, where `deleteMovie` would take one for each.
  for (const user of ratings.usersOf(deleted)) {
    for (const movie of ratings.historyOf(user).movies)
      if (isDeleted.has(movie)) ratings.remove(user, movie);
  }
  const joined = episodes.filter(({ movieId, seriesId }) => model.seriesIdOf(movieId) !== seriesId);
  model.apply(joined.map((movie) => ({ type: 'putMovie', movie })));
  const changed = new Set([
    ...deleted,
    ...indexesOf(log.changes.keys()),
    ...indexesOf(joined.map(({ movieId }) => movieId)),
  ]);
  const { userIds } = ratings.trained;
  return {
    events: ratings.seenCounts.reduce((sum, count) => sum + count, 0),
    users: range(userIds.length).filter((user) => ratings.historyOf(user).movies.length > 0).length,
    seenMovies: ratings.seenCounts.filter(Boolean).length,
    titles: catalogue.trained.columns.title.filter((title, at) => title && !changed.has(at)).length,
    described: catalogue.trained.described.filter((movie) => !changed.has(movie)).length,
    tagVectors: tagVectors.trained.movies.filter((movie) => !changed.has(movie)).length,
  };
}
