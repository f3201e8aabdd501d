import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { dotByteRows, shortlist, writeByteRow } from '../../kernels/index.js';
import { dot, indexes } from '../support/numbers.js';
import { onEachInstructionSet, seeds } from './samples.js';

onEachInstructionSet(() => {
  it.each([16, 48, 64, 384, 1024])(
    'comes within half a level of the products of %i values',
    (width) => {
      const random = seededRandom(width);
      const vectors = indexes(50).map(() =>
        Float32Array.from(indexes(width), () => 4 * random() - 2),
      );
      vectors.push(new Float32Array(width).fill(2), new Float32Array(width).fill(-2));
      const bytes = new Uint8Array(vectors.length * width);
      vectors.forEach((vector, row) => writeByteRow(vector, bytes.subarray(row * width)));
      const rows = Uint32Array.from(vectors.keys()).reverse();
      for (const draw of [() => random() - 0.5, () => 1e6, () => 0]) {
        const query = Float64Array.from(indexes(width), draw);
        const out = new Float32Array(rows.length);
        dotByteRows(bytes, query, rows, out);
        const errors = Array.from(rows, (row, at) => Math.abs(out[at] - dot(vectors[row], query)));
        const size = query.reduce((sum, value) => sum + Math.abs(value), 0);
        expect(Math.max(...errors)).toBeLessThanOrEqual(size / 126);
      }
    },
  );
});

it('refuses a row that is not there', () => {
  const [bytes, query, out] = [new Uint8Array(32), new Float64Array(16), new Float32Array(1)];
  expect(() => dotByteRows(bytes, query, Uint32Array.of(2), out)).toThrow('out of range');
});

it('shortlists as a sort would, with bonuses, a filter and ties', () => {
  fc.assert(
    fc.property(seeds, fc.nat(60), fc.nat(12), fc.boolean(), (seed, size, count, isFiltered) => {
      const random = seededRandom(seed);
      const draw = (length: number, limit: number) =>
        indexes(length).map(() => Math.floor(limit * random()));
      const movies = Uint32Array.from(draw(size, 40));
      const bonuses = Float64Array.from(draw(30, 9));
      const allowed = isFiltered ? Uint8Array.from(draw(35, 3)) : undefined;
      const scores = Float32Array.from(draw(size, 6), (score) => score || -Infinity);
      const expected = scores.map((score, at) =>
        allowed && !allowed[movies[at]]
          ? -Infinity
          : score + Math.min((bonuses[movies[at]] ?? 0) / 2, 3),
      );
      const best = shortlist({ movies, bonuses, allowed, weight: 0.5, most: 3, scores }, count);
      expect(scores).toEqual(expected);
      const finite = indexes(size).filter((at) => expected[at] > -Infinity);
      expect([...best]).toEqual(finite.sort((a, b) => expected[b] - expected[a]).slice(0, count));
    }),
  );
});
