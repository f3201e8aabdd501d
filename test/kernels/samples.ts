import fc from 'fast-check';
import { afterAll, beforeAll, describe } from 'vitest';
import { instructionSets, packedRows, useInstructionSet } from '../../kernels/index.js';
import { packRows } from '../../models/arrays.js';
import { type Random, seededRandom } from '../../common/random.js';
import { dot, indexes, sum } from '../support/numbers.js';

/** Declares the tests once for each instruction set that this processor runs. */
export function onEachInstructionSet(tests: () => void) {
  describe.each(instructionSets)('on %s', (name) => {
    beforeAll(() => useInstructionSet(name));
    afterAll(() => useInstructionSet(instructionSets[0]));
    tests();
  });
}

export const seeds = fc.noShrink(fc.nat());

/** From −0.5 to 0.5. */
export const floats = (length: number, random: Random) =>
  Float32Array.from({ length }, () => random() - 0.5);

export const rowsOf = (matrix: Float32Array | Float64Array, width: number) =>
  indexes(matrix.length / width).map((row) => matrix.subarray(row * width, (row + 1) * width));

/** Ascending lists of columns. Every seventh is empty. */
export const lists = (count: number, columns: number, density: number, random: Random) =>
  indexes(count).map((row) => indexes(columns).filter(() => row % 7 !== 6 && random() < density));

export const sparse = (rows: number[][]) => packedRows(packRows(rows));

/** Users who like random vectors, with their sums worked out plainly. */
export function sampleProfiles(seed: number, users: number, movies: number, width: number) {
  const random = seededRandom(seed);
  const vectors = floats(movies * width, random);
  const rows = rowsOf(vectors, width);
  const liked = lists(users, movies, Math.min(3 / movies, 0.6), random);
  const sums = liked.map((own) => indexes(width).map((k) => sum(own.map((m) => rows[m][k]))));
  const norms = Float64Array.from(sums, (vector) => Math.sqrt(dot(vector, vector)));
  return { random, rows, liked, sums, profiles: { vectors, likes: sparse(liked), norms } };
}
