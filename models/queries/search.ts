import { setTimeout } from 'node:timers/promises';
import type { Pause } from '../../common/map-in-turns.js';
import { bestById, byScoreAndId, type Scored } from '../best-scores.js';
import type { ListedMovie } from '../catalogue/catalogue.js';
import type { Model } from '../model.js';
import { inGenreWords } from '../search/genre-words.js';
import { relevanceOf } from '../search/relevance.js';
import { maskOf } from './lists/masks.js';
import type { Person } from './person.js';
import { type Placed, placementOf } from './placement.js';
import { type ListQuery, viewerOf } from './viewer.js';

/** Taste reorders this many of the best, and adds at most this much to a score. */
const TASTE = { movies: 50, weight: 1 };
/** A search waits a little for a few movies to be encoded, so that it finds one that was just added. */
const AWAITED = { movies: 20, ms: 1000 };

export interface SearchQuery extends ListQuery {
  readonly q: string;
  readonly n: number;
  readonly offset: number;
}

export interface SearchResult extends Placed {
  readonly items: readonly (ListedMovie & { readonly score: number })[];
}

/** By titles, names, words and meaning at once. */
export async function search(
  model: Model,
  query: SearchQuery,
  pause?: Pause,
): Promise<SearchResult> {
  const { catalogue, liveContent } = model;
  const { q, n, offset } = query;
  if (liveContent?.backlog && liveContent.backlog <= AWAITED.movies)
    await Promise.race([liveContent.settled(), setTimeout(AWAITED.ms, null, { ref: false })]);
  await model.search.catchUp(pause);
  const meaning =
    liveContent?.encoder?.encodeQuery(inGenreWords(q)) ?? Promise.resolve(new Uint8Array());
  const [scores] = await Promise.all([relevanceOf(model, model.search, q, meaning), meaning]);
  const { person, bounds, admits } = viewerOf(model, query);
  const count = Math.max(offset + n, TASTE.movies);
  const found = bestById(catalogue.ids, scores, count, -Infinity, admits);
  const ordered = [
    ...(await withTaste(model, found.slice(0, TASTE.movies), person, bounds.now)),
    ...found.slice(TASTE.movies),
  ];
  return {
    ...placementOf(model, query, 'search').stamp('search'),
    items: ordered
      .slice(offset, offset + n)
      .map(({ index, score }) => catalogue.listed(index, { score }, query.details)),
  };
}

/** Each movie gains by its place in the person's own list of these movies. */
async function withTaste(
  { scorers, catalogue }: Model,
  found: Scored[],
  { history }: Person,
  now: number,
): Promise<Scored[]> {
  if (history.movies.length === 0 || found.length < 2) return found;
  const { movies, fellBack } = await scorers.recommend(scorers.get().algorithm.name, history, {
    count: found.length,
    allowed: maskOf(catalogue, [found.map(({ index }) => index)]),
    excluded: new Uint32Array(),
    now,
  });
  if (fellBack) return found;
  const gains = new Map(
    movies.map(({ index }, place) => [index, TASTE.weight * (1 - place / found.length)]),
  );
  return found
    .map(({ index, score }) => ({ index, score: score + (gains.get(index) ?? 0) }))
    .sort(byScoreAndId(catalogue.ids));
}
