import fc from 'fast-check';
import { expect, it } from 'vitest';
import { addWeightedRows, NO_INDEX } from '../../kernels/index.js';
import { seededRandom } from '../../common/random.js';
import { floats, seeds } from './samples.js';

function sample(seed: number, size: number, length: number) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  return {
    length,
    targets: Uint16Array.from({ length: size * length }, () => below(size)),
    weights: floats(size * length, random),
    rowOf: Uint32Array.from({ length: 50 }, () => (random() < 0.3 ? NO_INDEX : below(size))),
    chosen: Uint32Array.from({ length: 20 }, () => below(50)),
    strengths: Float32Array.from({ length: 20 }, () => below(3) / 2),
    share: 0.7,
    out: new Float64Array(size).fill(NaN),
  };
}

it('adds the chosen rows at their strengths', () => {
  fc.assert(
    fc.property(seeds, fc.integer({ min: 1, max: 40 }), fc.nat(20), (seed, size, length) => {
      const sum = sample(seed, size, length);
      const expected = new Array<number>(size).fill(0);
      sum.chosen.forEach((chosen, j) => {
        const row = sum.rowOf[chosen];
        if (row === NO_INDEX) return;
        for (let at = row * length; at < (row + 1) * length; at++) {
          expected[sum.targets[at]] += sum.share * sum.strengths[j] * sum.weights[at];
        }
      });
      addWeightedRows(sum);
      expected.forEach((value, i) => expect(sum.out[i]).toBeCloseTo(value, 12));
    }),
  );
});

it('refuses indexes and lengths that do not fit', () => {
  const sum = sample(1, 8, 4);
  expect(() => addWeightedRows({ ...sum, targets: sum.targets.map(() => 8) })).toThrow(/range/);
  expect(() => addWeightedRows({ ...sum, chosen: sum.chosen.map(() => 50) })).toThrow(/range/);
  expect(() => addWeightedRows({ ...sum, weights: sum.weights.slice(1) })).toThrow(/length/);
});
