// The rows that a home page may have. Each is filled only if it is chosen.
import { findSorted } from '../../arrays.js';
import type { Scored } from '../../best-scores.js';
import { shownTitle } from '../../catalogue/title-names.js';
import type { Id } from '../../ids.js';
import type { Model } from '../../model.js';
import { EMPTY_HISTORY } from '../../ratings/history.js';
import { DAY } from '../../trend/trend.js';
import { maySee, offeredSince, periodOf } from '../lists/bounds.js';
import type { Lister } from '../lists/lister.js';
import { type Mask, maskOf, offeredMask, remembered, within } from '../lists/masks.js';
import type { Viewer } from '../viewer.js';
import { favouriteGenres, favouritePeople, type Taste } from './taste.js';

export const ROW_KINDS = [
  'continue',
  'picks',
  'because',
  'genre',
  'person',
  'trending',
  'new',
] as const;
export type RowKind = (typeof ROW_KINDS)[number];

export interface RowHead {
  readonly kind: RowKind;
  readonly title: string;
  readonly about?: { readonly movieId?: Id; readonly genre?: string; readonly person?: string };
}

export interface RowPlan extends RowHead {
  /** How much the page wants it, from 0 to 1. */
  readonly worth: number;
  /** Its best titles, of those that are not yet on the page. */
  fill(count: number): Scored[] | Promise<Scored[]>;
}

export interface Page {
  readonly model: Model;
  readonly viewer: Viewer;
  readonly list: Lister;
  /** The start of the person's own list, from which most rows can be filled with no more ranking. */
  readonly best: readonly Scored[];
  readonly taken: ReadonlySet<number>;
}

const WORTH = {
  because: 0.9,
  genre: 0.55,
  person: 0.55,
  perDeviation: 0.06,
  new: 0.7,
  trending: 0.65,
  filler: 0.01,
};
/** Rows start from so many of the latest likes, each a little less likely than the one before. */
const SEEDS = { most: 12, decay: 0.95 };
/** A title counts as this many times more like the seed if it is the person's first pick, and less so further down. */
const PERSONAL = { factor: 1, halfPlace: 150 };
const MOST_PEOPLE = 4;
const NEW_FOR = 30 * DAY;

function isFree({ viewer: { admits, person }, taken }: Page, movie: number): boolean {
  return (
    admits(movie) &&
    !taken.has(movie) &&
    findSorted(person.seen, movie) < 0 &&
    person.factors.get(movie) !== 0
  );
}

/** The person's own order of some titles. */
async function bestAmong(page: Page, some: Mask, count: number): Promise<Scored[]> {
  const { model, viewer, list, best, taken } = page;
  const first = best.filter(({ index }) => some[index] && !taken.has(index));
  if (first.length >= count) return first.slice(0, count);
  const whole =
    viewer.allowed ?? remembered(model.catalogue, 'offered', () => offeredMask(model.catalogue));
  const mask = within(whole, some);
  for (const movie of taken) mask[movie] = 0;
  return list(count, mask, whole);
}

export function becauseRows(page: Page, { liked }: Taste): RowPlan[] {
  const { model, viewer, best } = page;
  const { catalogue, scorers } = model;
  const scorer = scorers.offering('moreLike');
  if (!scorer) return [];
  const places = new Map(best.map(({ index }, place) => [index, place]));
  const personal = ({ index, score }: Scored): Scored => ({
    index,
    score:
      score *
      (1 +
        (PERSONAL.factor * PERSONAL.halfPlace) /
          (PERSONAL.halfPlace + (places.get(index) ?? Infinity))),
  });
  /** The closest titles of the rows so far. A row that started from one of them would say the same again. */
  const covered = new Set<number>();
  const isSeed = (movie: number): boolean =>
    catalogue.detail(movie, 'title') !== null &&
    viewer.person.factors.get(movie) !== 0 &&
    maySee(catalogue, viewer.bounds, movie);
  return liked
    .slice(0, SEEDS.most)
    .filter(isSeed)
    .map((movie, age) => ({
      kind: 'because',
      title: `Because you watched ${shownTitle(catalogue.detail(movie, 'title') ?? '')}`,
      about: { movieId: catalogue.ids.idAt(movie) },
      worth: WORTH.because * SEEDS.decay ** age,
      fill(count) {
        if (covered.has(movie)) return [];
        const quick = scorer.moreLike(movie, 10 * count, true);
        for (const { index } of quick.slice(0, 3)) covered.add(index);
        let free = quick.filter(({ index }) => isFree(page, index));
        if (free.length < count)
          free = scorer.moreLike(movie, 2 * count, false, (other) => isFree(page, other));
        return free
          .slice(0, 2 * count)
          .map(personal)
          .sort((a, b) => b.score - a.score)
          .slice(0, count);
      },
    }));
}

/** A genre that does not stand out only fills a page that would be short, as a stranger's would. */
export function genreRows(page: Page, taste: Taste): RowPlan[] {
  const { catalogue, keywords } = page.model;
  return favouriteGenres(page.model, taste).map(({ name, keyword, strength }) => ({
    kind: 'genre',
    title: `${name} for you`,
    about: { genre: name },
    worth:
      strength > 0
        ? Math.min(WORTH.genre + WORTH.perDeviation * strength, WORTH.because - 0.01)
        : WORTH.filler,
    fill: (count) =>
      bestAmong(
        page,
        remembered(catalogue, { keyword }, () => maskOf(catalogue, keywords.withAny([keyword]))),
        count,
      ),
  }));
}

export function personRows(page: Page, taste: Taste): RowPlan[] {
  const { model, best } = page;
  return favouritePeople(model, taste)
    .slice(0, MOST_PEOPLE)
    .map(({ name, directs, strength }) => ({
      kind: 'person',
      title: `${directs ? 'Directed by' : 'With'} ${name}`,
      about: { person: name },
      worth: Math.min(WORTH.person + WORTH.perDeviation * strength, WORTH.because - 0.01),
      fill(count) {
        const theirs = new Set(
          model.credits.moviesWith('person', name).filter((movie) => isFree(page, movie)),
        );
        const first = best.filter(({ index }) => theirs.delete(index));
        // The ranker knows little of the rest, so the most seen lead.
        const { ratings } = model;
        const rest = [...theirs].sort(
          (a, b) => ratings.viewersOf(b) - ratings.viewersOf(a) || ratings.movies.compare(a, b),
        );
        return [...first, ...rest.map((index) => ({ index, score: 0 }))].slice(0, count);
      },
    }));
}

export function trendingRow(page: Page): RowPlan {
  const { model, viewer, taken } = page;
  const { scorers, trend } = model;
  return {
    kind: 'trending',
    title: 'Trending now',
    worth: WORTH.trending,
    async fill(count) {
      const leaders = trend?.leaders.filter((movie) => isFree(page, movie)) ?? [];
      // The leaders are among the trained movies, so they do only while no other has arrived.
      if (trend && leaders.length >= count && model.catalogue.added.size === 0)
        return leaders.slice(0, count).map((index) => ({ index, score: trend.scores[index] }));
      const { seen, factors } = viewer.person;
      const request = {
        count: count + taken.size + factors.size,
        allowed: viewer.allowed,
        excluded: seen,
      };
      const { movies } = await scorers.recommend(
        scorers.get().algorithm.name,
        EMPTY_HISTORY,
        request,
      );
      return movies.filter(({ index, score }) => score > 0 && isFree(page, index)).slice(0, count);
    },
  };
}

/** Titles that were lately added, or have lately come on offer. */
export function newRow(page: Page): RowPlan {
  const { catalogue } = page.model;
  const { bounds } = page.viewer;
  const today = Math.floor(bounds.now / DAY);
  const question = { today, regions: bounds.regions, period: periodOf(catalogue, bounds.now) };
  const isNew = (movie: number): boolean =>
    (catalogue.windowed.has(movie)
      ? offeredSince(catalogue, bounds, movie)
      : catalogue.arrivalOf(movie)) >
    today * DAY - NEW_FOR;
  return {
    kind: 'new',
    title: 'New for you',
    worth: WORTH.new,
    fill(count) {
      const recent = remembered(catalogue, question, () =>
        offeredMask(catalogue).map((isOffered, movie) => Number(isOffered > 0 && isNew(movie))),
      );
      return Buffer.from(recent.buffer).includes(1) ? bestAmong(page, recent, count) : [];
    },
  };
}
