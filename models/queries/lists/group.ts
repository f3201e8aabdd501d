import type { Pause } from '../../../common/map-in-turns.js';
import { byScoreAndId, type Scored } from '../../best-scores.js';
import { isUnfinished, KIND } from '../../events/seen.js';
import type { Model } from '../../model.js';
import type { History } from '../../ratings/history.js';
import { pullStrengths } from '../../ratings/rating-scale.js';
import type { Lister } from './lister.js';

/** The group's list starts with the movies that are among this many for any one of them. */
const DEPTH = 150;
/** A member's liking falls from 1 with a movie's place in their own list, and is a half at this one. */
const HALF_PLACE = 20;
/** What is left of a score when one of them is sure to dislike the movie: less than any other has. */
const MISERY = 0.001;

export interface Member {
  readonly history: History;
  /** Their own list, without what any of the group has seen. */
  readonly list: Lister;
}

/** Scores a movie by the geometric mean of the members' likings, and lets the most reluctant sink it. */
export function groupLister(model: Model, members: readonly Member[], pause: Pause): Lister {
  const miseries = members.map(({ history }) => miseryOf(model, history));
  const order = byScoreAndId(model.ratings.movies);
  return async (count, allowed) => {
    const places: Map<number, number>[] = [];
    const firstPlaces = new Map<number, number>();
    for (const { list } of members) {
      const own = new Map(
        (await list(Math.max(count, DEPTH), allowed)).map(({ index }, place) => [index, place]),
      );
      for (const [movie, place] of own)
        firstPlaces.set(movie, Math.min(place, firstPlaces.get(movie) ?? place));
      places.push(own);
      await pause();
    }
    const [head, tail]: Scored[][] = [[], []];
    for (const [index, first] of firstPlaces) {
      if (first >= DEPTH) {
        tail.push({ index, score: (MISERY * HALF_PLACE) / (2 * (DEPTH + HALF_PLACE) + first) });
        continue;
      }
      let [sum, misery] = [0, 0];
      places.forEach((own, member) => {
        const place = own.get(index) ?? DEPTH;
        sum += Math.log(HALF_PLACE / (HALF_PLACE + (place < DEPTH ? place : 2 * DEPTH)));
        misery = Math.max(misery, miseries[member](index));
      });
      head.push({ index, score: Math.exp(sum / members.length) * MISERY ** misery });
    }
    return [...head.sort(order), ...tail.sort(order)].slice(0, count);
  };
}

/** From 0 to 1: how sure it is that someone would dislike a movie, by its predicted stars or its genres. */
function miseryOf(
  { scorers, ratings: { scale }, catalogue }: Model,
  history: History,
): (movie: number) => number {
  const { movies, kinds } = history;
  if (movies.length === 0) return () => 0;
  // For this alone, thumbs count as stars.
  const values = history.values.map((stars, at) =>
    kinds?.[at] === KIND.like ? scale.high : kinds?.[at] === KIND.dislike ? scale.low : stars,
  );
  const predict = scorers.predictorFor(
    undefined,
    kinds ? { ...history, values, trainedUser: undefined } : history,
  );
  const byGenre = new Map<string, { movies: number; disliked: number }>();
  pullStrengths(history.values, scale, kinds).forEach((pull, at) => {
    if (kinds && (kinds[at] === KIND.click || isUnfinished(kinds[at]))) return;
    for (const genre of catalogue.genresOf(movies[at])) {
      const { movies = 0, disliked = 0 } = byGenre.get(genre) ?? {};
      byGenre.set(genre, {
        movies: movies + 1,
        disliked: disliked + Math.min(2 * Math.max(1 - pull, 0), 1),
      });
    }
  });
  const ramp = (value: number, from: number, to: number): number =>
    Math.min(Math.max((value - from) / (to - from), 0), 1);
  return (movie) => {
    let most = ramp((predict(movie) - scale.low) / (scale.high - scale.low), 0.55, 0.35) || 0;
    for (const genre of catalogue.genresOf(movie)) {
      const own = byGenre.get(genre);
      if (own) most = Math.max(most, ramp(own.disliked / (own.movies + 1), 0.4, 0.75));
    }
    return most;
  };
}
