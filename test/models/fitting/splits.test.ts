import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import type { RatingMatrix } from '../../../models/ratings/ratings.js';
import { type SplitName, splitRatings } from '../../../models/fitting/splits.js';
import { seededRandom } from '../../../common/random.js';
import { indexes } from '../../support/numbers.js';

// Users with 1, 0, 4, 15 and 20 ratings, at 40 different times.
const matrix: RatingMatrix = {
  offsets: Uint32Array.of(0, 1, 1, 5, 20, 40),
  columns: Uint32Array.from(indexes(40)),
  values: Float32Array.from(indexes(40), (i) => 1 + (i % 5)),
  times: Uint32Array.from(indexes(40), (i) => (i * 7) % 40),
};

const split = (name: SplitName, holdout = 0.25, seed = 1, source = matrix) =>
  splitRatings(source, name, holdout, seededRandom(seed));
const sizes = ({ offsets }: RatingMatrix) => indexes(5).map((u) => offsets[u + 1] - offsets[u]);
const entries = ({ offsets, columns, values, times }: RatingMatrix) =>
  Array.from(columns, (movie, at) =>
    [offsets.findIndex((offset) => offset > at), movie, values[at], times?.[at]].join(),
  );

describe.each(['random', 'per-user', 'time'] as const)('a %s split', (name) => {
  it('puts each rating on one side, and holds out the share asked for', () => {
    const { train, test } = split(name);
    expect([...entries(train), ...entries(test)].sort()).toEqual(entries(matrix).sort());
    expect(test.values).toHaveLength(10);
  });
});

it.each(['random', 'per-user'] as const)('draws a %s split from the seed', (name) => {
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

it('refuses a time split without times', () => {
  expect(() => split('time', 0.25, 1, { ...matrix, times: null })).toThrow(InputError);
});
