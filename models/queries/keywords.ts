import type { ListedMovie } from '../catalogue/catalogue.js';
import { mapInTurns, type Pause } from '../../common/map-in-turns.js';
import type { Model } from '../model.js';
import { QueryError } from '../query-error.js';
import { type Placed, placedList } from './placement.js';
import { type ListQuery, viewerOf } from './viewer.js';

export interface LookupQuery extends ListQuery {
  readonly queries: readonly (readonly string[])[];
  readonly minJaccard: number;
  readonly n: number;
}

export interface LookupResult extends Placed {
  readonly keywords: readonly string[];
  readonly total: number;
  readonly items: readonly (ListedMovie & { readonly jaccard: number })[];
}

export function lookup(
  model: Model,
  query: LookupQuery,
  mostItems: number,
  pause?: Pause,
): Promise<LookupResult[]> {
  const [{ queries, minJaccard, n, details }, { catalogue }] = [query, model];
  const allowed =
    viewerOf(model, query).allowed ?? (catalogue.hidden.size > 0 ? catalogue.offered : undefined);
  let itemCount = 0;
  return mapInTurns(
    queries,
    (keywords) => {
      const { total, movies } = model.keywords.lookup(keywords, minJaccard, n, allowed);
      if ((itemCount += movies.length) > mostItems) {
        const problem = `the answer would hold over ${mostItems} movies; lower n, or send fewer queries`;
        throw new QueryError('invalid', 'n', problem);
      }
      const items = movies.map(({ index, score }) =>
        catalogue.listed(index, { jaccard: score }, details),
      );
      return { keywords, total, ...placedList(model, query, ['catalogue', 'lookup'], items) };
    },
    pause,
  );
}

/** The mean of the rated matches' mean ratings: 0 if none is rated, and −1 if nothing matches. */
export function keywordAverage(
  model: Model,
  keywords: readonly string[],
): { average: number; movies: number } {
  const groups = model.keywords.withAll(keywords);
  if (groups.length === 0) return { average: -1, movies: 0 };
  let sum = 0;
  let movies = 0;
  for (const group of groups) {
    for (const movie of group) {
      if (model.ratings.countOf(movie) === 0) continue;
      sum += model.ratings.averageOf(movie);
      movies++;
    }
  }
  return { average: movies > 0 ? sum / movies : 0, movies };
}
