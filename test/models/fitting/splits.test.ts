import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { type RatingMatrix, rowOf } from '../../../models/ratings/ratings.js';
import { type SplitName, splitRatings } from '../../../models/fitting/splits.js';
import { seededRandom } from '../../../common/random.js';
import { indexes } from '../../support/numbers.js';

// Users with 1, 0, 4, 15 and 20 ratings, at 40 different times.
const offsets = Uint32Array.of(0, 1, 1, 5, 20, 40);
const userOf = (at: number) => offsets.findIndex((offset) => offset > at) - 1;
const timeOf = (at: number) => (at * 7) % 40;
const matrix: RatingMatrix & { movieIds: number[] } = {
  movieIds: indexes(40),
  offsets,
  columns: Uint32Array.from(indexes(40)),
  values: Float32Array.from(indexes(40), (i) => 1 + (i % 5)),
  times: Uint32Array.from(indexes(40), timeOf),
  ranks: Uint32Array.from(
    indexes(40),
    (at) =>
      indexes(40).filter((other) => userOf(other) === userOf(at) && timeOf(other) < timeOf(at))
        .length,
  ),
};

const split = (name: SplitName, holdout = 0.25, seed = 1, source = matrix) =>
  splitRatings(source, name, holdout, seededRandom(seed));
const sizes = ({ offsets }: RatingMatrix) => indexes(5).map((u) => offsets[u + 1] - offsets[u]);
const entries = ({ offsets, columns, values, times }: RatingMatrix) =>
  Array.from(columns, (movie, at) =>
    [offsets.findIndex((offset) => offset > at), movie, values[at], times?.[at]].join(),
  );

describe.each(['random', 'per-user', 'time', 'visits', 'new-movies'] as const)(
  'a %s split',
  (name) => {
    it('puts each rating on one side, and holds out the share asked for', () => {
      const { train, test } = split(name);
      expect([...entries(train), ...entries(test)].sort()).toEqual(entries(matrix).sort());
      expect(test.values).toHaveLength(10);
    });
  },
);

it.each(['random', 'per-user', 'new-movies'] as const)('draws a %s split from the seed', (name) => {
  expect(split(name)).toEqual(split(name));
  expect(split(name, 0.25, 2)).not.toEqual(split(name));
});

it("holds out a share of each user's ratings, but never the last", () => {
  expect(sizes(split('per-user').test)).toEqual([0, 0, 1, 4, 5]);
  expect(sizes(split('per-user', 0.99).train)).toEqual([1, 0, 1, 1, 1]);
});

it('tests only on what is later than all training, even where times tie', () => {
  const times = matrix.times!.map((time) => time >> 2);
  const { train, test } = split('time', 0.25, 1, { ...matrix, times });
  expect([Math.max(...train.times!), Math.min(...test.times!)]).toEqual([7, 8]);
});

it.each(['time', 'visits'] as const)('refuses a %s split without times', (name) => {
  expect(() => split(name, 0.25, 1, { ...matrix, times: null })).toThrow(InputError);
});

it("holds out each user's last rating, unless it is their only one, and needs no times", () => {
  const { train, test } = split('last');
  const latest = [2, 3, 4].map((user) => Math.max(...rowOf(matrix, user).times!));
  expect(sizes(test)).toEqual([0, 0, 1, 1, 1]);
  expect([...test.times!]).toEqual(latest);
  expect([...entries(train), ...entries(test)].sort()).toEqual(entries(matrix).sort());
  expect(split('last', 0.25, 1, { ...matrix, times: null }).test.columns).toEqual(test.columns);
});

it('refuses to hold out the last rating without an order', () => {
  expect(() => split('last', 0.25, 1, { ...matrix, times: null, ranks: null })).toThrow(InputError);
});

it('splits visits as it does time, but to be replayed', () => {
  expect(split('visits')).toEqual({ ...split('time'), isReplayed: true });
  expect(split('time').isReplayed).toBeFalsy();
});

it('holds out every rating of a share of the rated movies, and names them', () => {
  // The last two users share movies, and half of the catalogue has no ratings.
  const columns = matrix.columns.map((movie) => movie % 20);
  for (const seed of indexes(10)) {
    const { train, test, newMovies } = split('new-movies', 0.25, seed, { ...matrix, columns });
    const named = indexes(40).filter((movie) => newMovies![movie]);
    expect(named).toHaveLength(5);
    expect(new Set(test.columns)).toEqual(new Set(named));
    expect([...train.columns]).toEqual([...columns].filter((movie) => !named.includes(movie)));
  }
});

it.each(['random', 'per-user', 'new-movies'] as const)(
  'leaves no order after a %s split',
  (name) => {
    const { train, test } = split(name);
    expect([train.ranks, test.ranks]).toEqual([null, null]);
  },
);

it.each(['time', 'last', 'visits'] as const)('ranks each side of a %s split from 0', (name) => {
  const { train, test } = split(name);
  for (const side of [train, test]) {
    for (const user of indexes(5)) {
      const { times, ranks } = rowOf(side, user);
      expect(ranks).toEqual(times!.map((time) => times!.filter((other) => other < time).length));
    }
  }
});
