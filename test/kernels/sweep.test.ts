import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  NO_INDEX,
  type RankTable,
  similarities,
  sumNorms,
  type Sweep,
  sweep,
} from '../../kernels/index.js';
import { seededRandom } from '../../common/random.js';
import { expectBest, only, type Scores } from '../support/brute-force.js';
import { cosine, dot, expectClose, indexes } from '../support/numbers.js';
import { lists, onEachInstructionSet, sampleProfiles, seeds, sparse } from './samples.js';

function sampleSweep(users: number, movies: number, width: number) {
  const { profiles, rows, liked, sums, random } = sampleProfiles(users, users, movies, width);
  // The first movie comes again at the end, so that targets tie.
  const targets = [...rows, rows[0]];
  const rated = lists(users, 2 * targets.length, 0.3, random);
  const job: Sweep = {
    profiles,
    rated: sparse(rated),
    width,
    targets: Float32Array.from(targets.flatMap((row) => [...row])),
    targetNorms: Float64Array.from(targets, (row) => Math.sqrt(dot(row, row))),
    targetMovies: Uint32Array.from(targets, (_, target) => 2 * target),
    usersPerTarget: 12,
    targetsPerUser: 5,
    threads: 1,
  };
  return { job, targets, liked, sums, rated };
}

function expectRow({ length, ...table }: RankTable, row: number, truth: Scores) {
  const entries = indexes(length).map(
    (place) => [table.indexes[row * length + place], table.scores[row * length + place]] as const,
  );
  expectBest(entries.slice(0, truth.size), truth, length);
  for (const padding of entries.slice(truth.size)) expect(padding).toEqual([NO_INDEX, -Infinity]);
}

onEachInstructionSet(() => {
  it.each([
    [8, 2, 3],
    [150, 4, 17],
    [90, 63, 16],
    [90, 140, 37],
  ])('ranks %i users and %i movies of width %i both ways', async (users, movies, width) => {
    const { job, targets, liked, sums, rated } = sampleSweep(users, movies, width);
    const { topUsers, topUnrated, nearest } = await sweep(job);
    const withProfile = indexes(users).filter((user) => liked[user].length > 0);
    targets.forEach((vector, target) => {
      const truth = new Map(withProfile.map((user) => [user, cosine(sums[user], vector)]));
      const unrated = only(truth, (user) => !rated[Number(user)].includes(2 * target));
      expectRow(topUsers, target, truth);
      expectRow(topUnrated, target, unrated);
    });
    sums.forEach((sum, user) => {
      const scores = targets.map((vector, target) => [2 * target, cosine(sum, vector)] as const);
      expectRow(nearest, user, new Map(liked[user].length > 0 ? scores : []));
    });
  });

  it.each([1, 0.05])(
    "sweeps the profiles' own vectors, with twins and a density of %f",
    (density) =>
      fc.assert(
        fc.asyncProperty(seeds, fc.integer({ min: 1, max: 130 }), async (seed, movies) => {
          const [random, width, users] = [seededRandom(seed), 53, 300];
          const rows: number[][] = [];
          for (const movie of indexes(movies)) {
            const own = indexes(width).map((k) =>
              k === movie % width || random() < density ? Math.fround(random() - 0.2) : 0,
            );
            rows.push(movie > 0 && random() < 0.3 ? rows[Math.floor(random() ** 3 * movie)] : own);
          }
          const vectors = Float32Array.from(rows.flat());
          const [likes, rated] = [
            sparse(lists(users, movies, 2 / movies, random)),
            lists(users, movies, 0.4, random),
          ];
          const profiles = { vectors, likes, norms: await sumNorms(vectors, width, likes, 1) };
          const targetNorms = Float64Array.from(rows, (row) => Math.sqrt(dot(row, row)));
          const targetMovies = Uint32Array.from(indexes(movies).reverse());
          const tables = await sweep({
            profiles,
            rated: sparse(rated),
            width,
            targets: vectors,
            targetNorms,
            targetMovies,
            usersPerTarget: 7,
            targetsPerUser: 4,
            threads: 2,
          });
          const scans = await Promise.all(
            rows.map((row, at) =>
              similarities(
                profiles,
                Float64Array.from(row, (value) => value / targetNorms[at]),
                1,
              ),
            ),
          );
          const isFinite = (_: unknown, score: number) => score > -Infinity;
          scans.forEach((scan, target) => {
            const truth = only(new Map(scan.entries()), isFinite);
            expectRow(tables.topUsers, target, truth);
            expectRow(
              tables.topUnrated,
              target,
              only(truth, (user) => !rated[Number(user)].includes(targetMovies[target])),
            );
          });
          for (const user of indexes(users))
            expectRow(
              tables.nearest,
              user,
              only(new Map(scans.map((scan, at) => [targetMovies[at], scan[user]])), isFinite),
            );
        }),
        { numRuns: 3 },
      ),
  );

  it('gives the same tables for any thread count', async () => {
    const { job } = sampleSweep(7000, 10, 5);
    const [alone, shared] = [await sweep(job), await sweep({ ...job, threads: 3 })];
    for (const table of ['topUsers', 'topUnrated', 'nearest'] as const) {
      expectClose(shared[table].indexes, alone[table].indexes, 0);
      expectClose(shared[table].scores, alone[table].scores, 0);
    }
  });
});

const { job } = sampleSweep(2, 3, 4);

it.each<[string, object, RegExp]>([
  ['a ragged matrix', { targets: job.targets.subarray(1) }, /targets/],
  ['too few movies', { targetMovies: new Uint32Array(1) }, /targetMovies/],
  ['float32 norms', { targetNorms: new Float32Array(4) }, /targetNorms/],
  ['ratings of other users', { rated: sparse([[]]) }, /same users/],
  ['a like past the end', { profiles: { ...job.profiles, likes: sparse([[3], []]) } }, /range/],
])('refuses %s', async (_, change, message) => {
  await expect(sweep({ ...job, ...change })).rejects.toThrow(message);
});
