import { setImmediate } from 'node:timers/promises';
import type { Pause } from '../../../common/map-in-turns.js';
import type { Scored } from '../../best-scores.js';
import type { ListedMovie } from '../../catalogue/catalogue.js';
import { newRecommendationId } from '../../events/recommendation-id.js';
import type { Model } from '../../model.js';
import { type ContinueItem, continueWatching } from '../continue-watching.js';
import { withDiversity } from '../lists/diversity.js';
import { personalLister, type RecommendQuery } from '../recommend.js';
import { type ListQuery, viewerOf } from '../viewer.js';
import {
  becauseRows,
  genreRows,
  newRow,
  personRows,
  type RowHead,
  type RowPlan,
  trendingRow,
} from './rows.js';
import { tasteOf } from './taste.js';

/** The ranker has scored this many anyway, under any wide filter, so they cost no more than ten do. */
const BEST = 134;
const LEAST_ITEMS = 4;
/** Each row makes the next of its kind worth this much. */
const REPEAT = 0.75;
const ROWS_PER_TURN = 8;

export interface HomeQuery
  extends ListQuery, Pick<RecommendQuery, 'algorithm' | 'boost' | 'diversity' | 'n'> {
  readonly rows: number;
}

export interface HomeRow extends RowHead {
  readonly recommendationId: string;
  readonly items: readonly (ListedMovie & Partial<ContinueItem> & { readonly score?: number })[];
}

export interface Home {
  readonly rows: readonly HomeRow[];
}

/** Continue watching and the top picks, and then the rows that are worth most to this person. No title stands twice. */
export async function home(
  model: Model,
  query: HomeQuery,
  pause: Pause = setImmediate,
): Promise<Home> {
  const { catalogue, scorers } = model;
  const { n, details } = query;
  const viewer = viewerOf(model, query);
  const { person, bounds, allowed } = viewer;
  const algorithm = scorers.get(query.algorithm).algorithm.name;
  const list = personalLister(
    model,
    person,
    { ...query, algorithm },
    { excluded: person.seen, now: bounds.now },
  );
  const best = await list(Math.max(BEST, n), allowed);
  const [rows, taken] = [[] as HomeRow[], new Set<number>()];
  const add = ({ kind, title, about }: RowHead, items: HomeRow['items']): void =>
    void rows.push({ kind, title, recommendationId: newRecommendationId(algorithm), about, items });
  const addIfFull = (head: RowHead, movies: readonly Scored[]): void => {
    if (movies.length < Math.min(LEAST_ITEMS, n) || rows.length === query.rows) return;
    for (const { index } of movies) taken.add(index);
    add(
      head,
      movies.map(({ index, score }) => catalogue.listed(index, { score }, details)),
    );
  };

  const unfinished = continueWatching(model, query, viewer);
  if (unfinished.length > 0) add({ kind: 'continue', title: 'Continue watching' }, unfinished);
  const picks = query.diversity
    ? await withDiversity(model, list, query.diversity, pause)(n, allowed)
    : best.slice(0, n);
  addIfFull({ kind: 'picks', title: 'Top picks for you' }, picks);

  const [page, taste] = [{ model, viewer, list, best, taken }, tasteOf(model, person.history)];
  const plans = [
    ...becauseRows(page, taste),
    ...genreRows(page, taste),
    ...personRows(page, taste),
    trendingRow(page),
    newRow(page),
  ];
  for (let tried = 1; rows.length < query.rows && plans.length > 0; tried++) {
    const [plan] = plans.splice(worthiest(plans, rows), 1);
    addIfFull(plan, await plan.fill(n));
    if (tried % ROWS_PER_TURN === 0) await pause();
  }
  return { rows };
}

/** A kind that is on the page already counts for less, and least right after itself. */
function worthiest(plans: readonly RowPlan[], rows: readonly HomeRow[]): number {
  const worths = plans.map(({ kind, worth }) => {
    const repeats =
      rows.filter((row) => row.kind === kind).length + Number(rows.at(-1)?.kind === kind);
    return worth * REPEAT ** repeats;
  });
  return worths.indexOf(Math.max(...worths));
}
