import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawSample, seededRandom } from '../../common/random.js';
import { addSparseProduct, rankRows, transposeRows } from '../../kernels/index.js';
import { packRows, range } from '../../models/arrays.js';
import { expectClose, indexes, sum } from '../support/numbers.js';
import { lists, seeds, sparse } from './samples.js';

const threadCounts = fc.constantFrom(1, 2, 11);

it('transposes on any number of threads', () =>
  fc.assert(
    fc.property(seeds, fc.nat(30), fc.nat(20), threadCounts, (seed, count, width, threads) => {
      const rows = lists(count, width, 0.4, seededRandom(seed));
      const values = Float32Array.from(
        rows.flatMap((own, row) => own.map((column) => 100 * row + column)),
      );
      const expected = indexes(width).map((column) =>
        indexes(count).filter((row) => rows[row].includes(column)),
      );
      expect(transposeRows(sparse(rows), values, width, threads)).toEqual({
        ...packRows(expected),
        weights: Float32Array.from(
          expected.flatMap((own, column) => own.map((row) => 100 * row + column)),
        ),
      });
    }),
  ));

it('multiplies a sparse matrix by a dense one', () =>
  fc.assert(
    fc.asyncProperty(
      seeds,
      fc.nat(30),
      fc.constantFrom(16, 48),
      threadCounts,
      async (seed, count, width, threads) => {
        const random = seededRandom(seed);
        const rows = lists(count, 9, 0.4, random);
        const weights = Float32Array.from(rows.flat(), (column) => column - 3);
        const right = Float32Array.from(indexes(9 * width), random);
        const out = new Float32Array(count * width).fill(1);
        await addSparseProduct({ ...packRows(rows), weights }, right, width, out, threads);
        const expected = rows.flatMap((own) =>
          indexes(width).map(
            (k) => 1 + sum(own.map((column) => (column - 3) * right[column * width + k])),
          ),
        );
        expectClose(out, expected, 1e-4);
      },
    ),
    { numRuns: 20 },
  ));

it('refuses a column past the last', () => {
  expect(() => transposeRows(sparse([[0, 3]]), undefined, 3, 1)).toThrow(/range/);
});

it('ranks each row by time, and then by place', () =>
  fc.assert(
    fc.property(seeds, fc.boolean(), threadCounts, (seed, timed, threads) => {
      const random = seededRandom(seed);
      const places = indexes(600).map((row) => [...drawSample(range(40), row % 9, random)]);
      const times = places.map((own) =>
        own.map(() => (timed ? 2 ** 32 - 1 - Math.floor(3 * random()) : 0)),
      );
      const rows = sparse(places);
      rankRows(rows, timed ? Uint32Array.from(times.flat()) : undefined, threads);
      const expected = places.map((own, row) =>
        own.map(
          (place, j) =>
            own.filter((other, i) => (times[row][i] - times[row][j] || other - place) < 0).length,
        ),
      );
      expect([...rows.columns]).toEqual(expected.flat());
    }),
    { numRuns: 10 },
  ));
