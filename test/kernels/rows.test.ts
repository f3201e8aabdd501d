import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawSample, seededRandom } from '../../common/random.js';
import { rankRows, transposeRows } from '../../kernels/index.js';
import { packRows, range } from '../../models/arrays.js';
import { indexes } from '../support/numbers.js';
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
