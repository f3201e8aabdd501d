import { compareIds, type Id } from '../../../models/ids.js';
import { mean } from '../../support/numbers.js';
import type { Shop, ShopRating } from './video-shop.js';

export const distinct = <T>(values: readonly T[]) => [...new Set(values)];

export const sorted = <T extends Id>(values: readonly T[]) => distinct(values).sort(compareIds);

/** As computed numbers are compared. */
export const nine = (value: number) => Math.round(value * 1e9) / 1e9;

/** Every pair is compared. */
export function skyline<T>(rows: readonly T[], measures: (row: T) => number[]) {
  const points = rows.map((row) => measures(row).map(nine));
  const dominates = (a: number[], b: number[]) =>
    a.every((value, at) => value >= b[at]) && a.some((value, at) => value > b[at]);
  return rows.filter((_, at) => !points.some((other) => dominates(other, points[at])));
}

/** What the plain reports share, each found by a search through all the rows. */
export function factsOf(shop: Shop) {
  const latest = new Map<string, ShopRating>();
  for (const rating of shop.ratings) {
    const key = JSON.stringify([rating.userId, rating.movieId]);
    if ((rating.time ?? 0) >= (latest.get(key)?.time ?? 0)) latest.set(key, rating);
  }
  const ratings = [...latest.values()];
  const scores = [
    ...new Map(shop.scores.map((row) => [JSON.stringify([row.movieId, row.tag]), row])).values(),
  ];
  const ratingsOf = (id: Id) =>
    ratings.filter((row) => row.movieId === id).map((row) => row.rating);
  const scoresOf = (id: Id) => scores.filter((row) => row.movieId === id);
  const movie = (id: Id) => shop.movies.find((row) => row.movieId === id);
  return {
    movies: shop.movies,
    ratings,
    scores,
    tags: shop.tags.filter(({ tag }) => tag !== ''),
    genres: sorted(shop.movies.flatMap(({ genres }) => genres)),
    ratingsOf,
    scoresOf,
    isRated: (id: Id) => ratingsOf(id).length > 0,
    ratingOf: (id: Id) => mean(ratingsOf(id)),
    relevanceOf: (id: Id) =>
      scoresOf(id).length > 0 ? mean(scoresOf(id).map((row) => row.relevance)) : null,
    titleOf: (id: Id) => movie(id)?.title ?? null,
    genresOf: (id: Id) => movie(id)?.genres ?? [],
  };
}

export type Facts = ReturnType<typeof factsOf>;

/** A report by its definition, from parameters as they are typed. */
export type PlainReport = (facts: Facts, given: Readonly<Record<string, string>>) => object[];
