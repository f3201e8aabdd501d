import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lineSearch } from '../../../models/fitting/line-search.js';

it('finds a peak on either side of the start, and tries no value twice', async () => {
  await fc.assert(
    fc.asyncProperty(fc.double({ min: 0.1, max: 1000, noNaN: true }), async (peak) => {
      const tried: number[] = [];
      const found = await lineSearch(10, 2, async (value) => {
        tried.push(value);
        return -(Math.log(value / peak) ** 2);
      });
      expect(found / peak).toBeCloseTo(1, 1);
      expect(new Set(tried).size).toBe(tried.length);
    }),
  );
});

it.each([0, NaN])('stays at the start when every score is %d', async (score) => {
  expect(await lineSearch(10, 2, async () => score)).toBe(10);
});

it('gives up on a slope without end', async () => {
  expect(await lineSearch(1, 2, async (value) => value)).toBe(256);
  expect(await lineSearch(256, 2, async (value) => -value)).toBe(1);
});
