import { expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { dotByteRows, writeByteRow } from '../../kernels/index.js';
import { dot, indexes } from '../support/numbers.js';
import { onEachInstructionSet } from './samples.js';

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
