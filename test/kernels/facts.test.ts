import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { describeFacts, FACTS, RECORD } from '../../kernels/index.js';
import { expectClose, indexes } from '../support/numbers.js';
import { floats, seeds } from './samples.js';

const MOVIES = 30;

it('writes the facts that plain arithmetic gives, and leaves the rest of each row alone', () => {
  const chosen = fc.array(fc.nat(MOVIES - 1), { maxLength: 20 });
  fc.assert(
    fc.property(seeds, chosen, fc.boolean(), fc.nat(9), (seed, movies, hasTrend, before) => {
      const random = seededRandom(seed);
      const records = floats(MOVIES * RECORD, random).map((value, at) =>
        at % RECORD === 2 && value < -0.3 ? NaN : 10 * value,
      );
      const firstDays = Uint32Array.from(indexes(MOVIES), () => Math.max(900 * random() - 200, 0));
      const counts = Float64Array.from(indexes(3 * MOVIES), () => Math.max(50 * random() - 9, 0));
      const person = floats(9, random).fill(400, 0, 1);
      const [day, usualYear, usualFame, ...shared] = person;
      const width = before + FACTS.length;
      const features = new Float32Array(movies.length * width).fill(7);
      const candidates = Uint32Array.from(movies);
      const trend = hasTrend ? { firstDays, counts } : {};
      describeFacts({ candidates, records, person, width, features, ...trend });
      const expected = movies.flatMap((movie) => {
        const [fame, rating, year] = records.subarray(movie * RECORD);
        const age = hasTrend && firstDays[movie] ? day - firstDays[movie] : 0;
        return [
          ...indexes(before).fill(7),
          ...[1, 7, fame, Math.abs(fame - usualFame), rating],
          Math.abs(year - usualYear) ** 0.5 || 0,
          Math.sign(age) * Math.abs(age) ** 0.25,
          ...indexes(3).map((fade) => (hasTrend ? Math.log1p(counts[3 * movie + fade]) : 0)),
          ...shared,
        ];
      });
      expectClose(features, expected, 1e-5);
    }),
    { numRuns: 30 },
  );
});

it.each([
  ['an unknown movie', { candidates: Uint32Array.of(2) }, /range/],
  ['too few rows', { features: new Float32Array() }, /fit/],
  ['half a trend', { firstDays: new Uint32Array(2) }, /counts/],
  ['a short trend', { firstDays: new Uint32Array(2), counts: new Float64Array(5) }, /trend/],
])('refuses %s', (_, change, message) => {
  const job = {
    candidates: Uint32Array.of(1),
    records: new Float32Array(2 * RECORD),
    person: new Float32Array(9),
    width: 16,
    features: new Float32Array(16),
  };
  expect(() => describeFacts({ ...job, ...change })).toThrow(message);
});
