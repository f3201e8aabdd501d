import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bestScores, fewBest } from '../../models/best-scores.js';

it('picks what a full sort picks, with ties to the lower index', () => {
  const score = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constantFrom(-Infinity, NaN));
  fc.assert(
    fc.property(fc.array(score, { maxLength: 80 }), fc.nat(100), (values, count) => {
      const scores = Float64Array.from(values);
      const sorted = [...values.keys()]
        .filter((at) => Number.isFinite(values[at]))
        .sort((a, b) => values[b] - values[a] || a - b)
        .slice(0, count);
      expect(fewBest(scores, count)).toEqual(sorted);
      expect(bestScores(scores, count).map(({ index }) => index)).toEqual(sorted);
    }),
  );
});
