import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  type NearbyPairs,
  NO_INDEX,
  pairMatrices,
  type PairWeighting,
  strongestPairs,
} from '../../kernels/index.js';
import { range } from '../../models/arrays.js';
import { drawSample, seededRandom } from '../../common/random.js';
import { expectClose, indexes } from '../support/numbers.js';
import { onEachInstructionSet, seeds, sparse } from './samples.js';

/** Few users make rare movies, which the kernel collects in another way than common ones. */
const shapes = fc.record({
  seed: seeds,
  users: fc.constantFrom(0, 3, 10, 60),
  movieCount: fc.integer({ min: 1, max: 60 }),
  ahead: fc.nat(6),
  behind: fc.nat(6),
  count: fc.integer({ min: 1, max: 4 }),
});

function sample(shape: typeof shapes extends fc.Arbitrary<infer Shape> ? Shape : never) {
  const { seed, users, movieCount, ahead, behind, count } = shape;
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  // Quarters add up exactly, and often tie.
  const quarters = (length: number, least: number) =>
    Float32Array.from({ length }, () => (least + below(4)) / 4);
  const rows = indexes(users).map(() => [...drawSample(range(movieCount), below(12), random)]);
  const job: NearbyPairs = {
    sequences: sparse(rows),
    weightings: indexes(count).map(() => ({
      userWeights: below(2) ? quarters(users, 0) : undefined,
      after: quarters(below(ahead + 1), 0),
      before: quarters(below(behind + 1), 0),
      scales: quarters(movieCount, 1),
    })),
    movies: drawSample(range(movieCount), below(movieCount + 1), random),
    threads: 1,
  };
  const sumsOf = ({ after, before, userWeights, scales }: PairWeighting) => {
    const sums = indexes(movieCount).map(() => indexes(movieCount).fill(0));
    rows.forEach((row, user) => {
      for (const [i, from] of row.entries()) {
        for (const [j, to] of row.entries()) {
          const gap = (j > i ? after[j - i - 1] : before[i - j - 1]) ?? 0;
          sums[from][to] += (userWeights?.[user] ?? 1) * gap * scales[to];
        }
      }
    });
    return sums;
  };
  return { job, all: job.weightings.map(sumsOf) };
}

onEachInstructionSet(() => {
  it('sums all pairs among the chosen movies, on any thread count', async () => {
    await fc.assert(
      fc.asyncProperty(shapes, async (shape) => {
        const { job, all } = sample(shape);
        const expected = all.flatMap((sums) =>
          [...job.movies].flatMap((from) => [...job.movies].map((to) => sums[from][to])),
        );
        for (const threads of [1, 3])
          expectClose(
            (await pairMatrices({ ...job, threads })).flatMap((one) => [...one]),
            expected,
            0,
          );
      }),
      { numRuns: 40 },
    );
  });

  it("keeps each row's greatest sums, with ties to the lower movie, and pads the rest", async () => {
    await fc.assert(
      fc.asyncProperty(shapes, fc.nat(20), async (shape, keep) => {
        const { job, all } = sample(shape);
        const expected = all
          .flatMap((sums) => Array.from(job.movies, (from) => sums[from]))
          .flatMap((row) => {
            const best = indexes(row.length)
              .filter((to) => row[to] > 0)
              .sort((a, b) => row[b] - row[a] || a - b);
            return indexes(keep).map((k) =>
              k < best.length ? [best[k], row[best[k]]] : [NO_INDEX, 0],
            );
          });
        for (const threads of [1, 3]) {
          const found = await strongestPairs({ ...job, threads }, keep);
          const [columns, weights] = [
            found.flatMap((one) => [...one.columns]),
            found.flatMap((one) => [...one.weights]),
          ];
          expectClose(
            columns,
            expected.map(([column]) => column),
            0,
          );
          expectClose(
            weights,
            expected.map(([, weight]) => weight),
            0,
          );
        }
      }),
      { numRuns: 40 },
    );
  });
});

const ones = Float32Array.of(1, 1);
const weighting = { after: ones, before: ones, scales: ones };

it.each<[string, Partial<NearbyPairs>, RegExp]>([
  ['an unknown movie in a sequence', { sequences: sparse([[0, 2]]) }, /range/],
  ['a row for an unknown movie', { movies: Uint32Array.of(2) }, /range/],
  [
    'a sequence past the columns',
    { sequences: { ...sparse([[0, 1]]), ends: Uint32Array.of(3) } },
    /range/,
  ],
  ['too many user weights', { weightings: [{ ...weighting, userWeights: ones }] }, /userWeights/],
  ['more weightings than lanes', { weightings: Array(5).fill(weighting) }, /weightings/],
  ['no threads', { threads: 0 }, /threads/],
])('refuses %s', async (_, change, message) => {
  const job = {
    sequences: sparse([[0, 1]]),
    weightings: [weighting],
    movies: range(2),
    threads: 1,
    ...change,
  };
  await expect(pairMatrices(job)).rejects.toThrow(message);
  await expect(strongestPairs(job, 1)).rejects.toThrow(message);
});
