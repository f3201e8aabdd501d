import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type ScoreSearch, selectTop, topScores } from '../../kernels/index.js';
import { drawSample, seededRandom } from '../../common/random.js';
import { ranked } from '../support/brute-force.js';
import { dot, indexes } from '../support/numbers.js';
import { floats, onEachInstructionSet, rowsOf, seeds } from './samples.js';

const shapes = fc.record({
  seed: seeds,
  rows: fc.nat(200),
  stride: fc.constantFrom(16, 32, 48, 64),
  count: fc.integer({ min: 1, max: 40 }),
  tied: fc.boolean(),
  clamped: fc.boolean(),
  masked: fc.boolean(),
});
type Shape = typeof shapes extends fc.Arbitrary<infer T> ? T : never;

function sampleSearch({ seed, rows, stride, count, tied, ...shape }: Shape): ScoreSearch {
  const random = seededRandom(seed);
  const draw = (length: number) =>
    floats(length, random).map((value) => (tied ? Math.round(1.2 * value) : value));
  // Rows get shorter, so that the search has the chance to stop early.
  const factors = draw(rows * stride).map((value, at) => value / 2 ** Math.floor(at / stride / 40));
  const norms = rowsOf(factors, stride).map((row) => Math.sqrt(dot(row, row)));
  const offsets = [...draw(rows)];
  const greatestOnwards = (values: number[]) => values.map((_, i) => Math.max(...values.slice(i)));
  return {
    stride,
    factors,
    labels: drawSample(Uint32Array.from(indexes(rows)), rows, random),
    norms: Float32Array.from(norms),
    remainingNorms: Float32Array.from(greatestOnwards(norms)),
    offsets: Float64Array.from(offsets),
    remainingOffsets: Float64Array.from(greatestOnwards(offsets)),
    query: draw(stride),
    constant: 3,
    low: shape.clamped ? 2.9 : -Infinity,
    high: shape.clamped ? 3.3 : Infinity,
    allowed: shape.masked ? Uint8Array.from(norms, () => Number(random() < 0.4)) : undefined,
    excluded: Uint32Array.from(indexes(rows).filter(() => random() < 0.2)),
    outLabels: new Uint32Array(count),
    outScores: new Float64Array(count),
  };
}

onEachInstructionSet(() => {
  it('finds the top scores through ties, clamps, offsets and masks', () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const search = sampleSearch(shape);
        const { labels, offsets, query, low, high, allowed, excluded } = search;
        const scores = rowsOf(search.factors, shape.stride)
          .map((row, i) => search.constant + offsets[i] + dot(row, query))
          .map((score, i) => [labels[i], Math.min(Math.max(score, low), high)] as const)
          .filter(([label]) => allowed?.[label] !== 0 && !excluded.includes(label));
        const found = indexes(topScores(search));
        expect(found.map((i) => [search.outLabels[i], search.outScores[i]])).toEqual(
          ranked(scores).slice(0, shape.count),
        );
      }),
      { numRuns: 200 },
    );
  });

  it('selects the best scores from an inclusive bound, with ties to the lower index', async () => {
    const bounds = fc.constantFrom(-Infinity, 0, 0.25, 1);
    await fc.assert(
      fc.asyncProperty(seeds, fc.nat(2000), fc.nat(400), bounds, async (seed, size, n, least) => {
        const scores = floats(size, seededRandom(seed)).map((value) =>
          value < -0.4 ? -Infinity : Math.round(32 * value) / 32,
        );
        const expected = ranked(scores.entries()).filter(([, s]) => s >= least && s > -Infinity);
        const { total, indexes } = await selectTop(scores, n, least);
        expect(total).toBe(expected.length);
        expect([...indexes]).toEqual(expected.slice(0, n).map(([index]) => index));
      }),
      { numRuns: 50 },
    );
  });
});

it.each([
  ['labels', new Uint32Array(9)],
  ['norms', new Float32Array(9)],
  ['remainingNorms', new Float32Array(11)],
  ['offsets', new Float64Array(11)],
  ['remainingOffsets', new Float64Array(9)],
  ['query', new Float32Array(15)],
  ['outScores', new Float64Array(2)],
  ['allowed', new Uint32Array(10)],
  ['excluded', [1]],
])('refuses %s of the wrong length or type', (name, value) => {
  const flags = { tied: false, clamped: false, masked: false };
  const search = sampleSearch({ seed: 1, rows: 10, stride: 16, count: 3, ...flags });
  expect(() => topScores({ ...search, [name]: value })).toThrow(name);
});

it('refuses to select among float64 scores', async () => {
  await expect(selectTop(new Float64Array(3) as never, 1)).rejects.toThrow(/scores/);
});
