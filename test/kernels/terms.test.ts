import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { addByteRow, addTerms, compareTerms, NO_INDEX, sumByteRows } from '../../kernels/index.js';
import { denseRow, packRows } from '../../models/arrays.js';
import { expectClose, indexes, sum } from '../support/numbers.js';
import { seeds } from './samples.js';

const [MOVIES, TERMS, KINDS] = [9, 30, 3];

it('adds up and compares rows of terms as plain loops do, and clears them again', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const random = seededRandom(seed);
      const below = (limit: number) => Math.floor(random() * limit);
      const dense = indexes(MOVIES).map(() => indexes(TERMS).map(() => below(2) * below(5)));
      const rows = {
        ...packRows(dense.map((row) => indexes(TERMS).filter((term) => row[term] > 0))),
        weights: Float32Array.from(dense.flat().filter(Boolean)),
      };
      const some = () =>
        Uint32Array.from(indexes(below(12)), () => (below(6) ? below(MOVIES) : NO_INDEX));
      const [history, movies] = [some(), some()];
      const shares = Float32Array.from(indexes(2 * history.length), () => below(7) - 3);
      const kinds = Uint8Array.from(indexes(TERMS), () => below(KINDS));
      const sums = new Float32Array(2 * TERMS);
      const out = new Float32Array(2 * KINDS * movies.length);
      addTerms({ rows, movies: history, sums }, shares);
      compareTerms({ rows, movies, sums }, kinds, out, movies.length);

      const product = (a: number, b: number, kind: number) =>
        sum(
          indexes(TERMS).map((at) => (kinds[at] === kind && dense[a]?.[at] * dense[b]?.[at]) || 0),
        );
      const expected = indexes(2 * KINDS).flatMap((row) =>
        Array.from(movies, (movie) =>
          sum(
            Array.from(
              history,
              (had, j) => shares[2 * j + (row % 2)] * product(had, movie, row >> 1),
            ),
          ),
        ),
      );
      expectClose([...out], expected);
      addTerms({ rows, movies: history, sums });
      expect(sums.some(Boolean)).toBe(false);
    }),
  );
});

it('sums rows of bytes as adding each does', () => {
  fc.assert(
    fc.property(seeds, fc.integer({ min: 1, max: 70 }), (seed, width) => {
      const random = seededRandom(seed);
      const bytes = Uint8Array.from(indexes(MOVIES * width), () => 256 * random());
      const rows = Uint32Array.from(indexes(5), () => MOVIES * random());
      const factors = Float64Array.from(rows, () => random() - 0.5);
      const [found, expected] = [new Float64Array(width), new Float64Array(width)];
      sumByteRows(bytes, rows, factors, found);
      rows.forEach((row, at) => addByteRow(denseRow(bytes, width, row), factors[at], expected));
      expectClose([...found], [...expected], 1e-5);
    }),
  );
});
