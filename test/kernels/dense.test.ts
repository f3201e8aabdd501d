import fc from 'fast-check';
import { expect, it } from 'vitest';
import { countPairs, invert, multiply, multiplyTransposed, NO_INDEX } from '../../kernels/index.js';
import { seededRandom } from '../../common/random.js';
import { dot, expectClose, indexes } from '../support/numbers.js';
import { floats, lists, onEachInstructionSet, rowsOf, seeds, sparse } from './samples.js';

onEachInstructionSet(() => {
  it('multiplies matrices of any shape, the same for any thread count', async () => {
    const widths = fc.integer({ min: 1, max: 300 });
    await fc.assert(
      fc.asyncProperty(seeds, fc.nat(150), fc.nat(150), widths, async (seed, m, n, width) => {
        const random = seededRandom(seed);
        const [left, right] = [m, n].map((rows) => floats(rows * width, random));
        const columns = rowsOf(right, width);
        const expected = rowsOf(left, width).flatMap((a) => columns.map((b) => dot(a, b)));
        const alone = await multiplyTransposed(left, right, width, 1);
        expectClose(alone, expected, 1e-6);
        expectClose(await multiplyTransposed(left, right, width, 3), alone, 0);
      }),
      { numRuns: 15 },
    );
  });

  it('multiplies in float32 without transposing, the same for any thread count', async () => {
    const depths = fc.integer({ min: 1, max: 70 });
    await fc.assert(
      fc.asyncProperty(seeds, fc.nat(30), fc.nat(100), depths, async (seed, m, n, depth) => {
        const random = seededRandom(seed);
        const [left, right] = [m, n].map((count) => floats(count * depth, random));
        const columns = indexes(n).map((j) => indexes(depth).map((k) => right[k * n + j]));
        const expected = rowsOf(left, depth).flatMap((a) => columns.map((b) => dot(a, b)));
        const alone = await multiply(left, right, depth, 1);
        expectClose(alone, expected, 1e-5);
        expectClose(await multiply(left, right, depth, 3), alone, 0);
      }),
      { numRuns: 20 },
    );
  });

  it.each([0, 1, 5, 64, 65, 150])('inverts a matrix of size %i', async (size) => {
    const root = rowsOf(floats(size * 20, seededRandom(size)), 20);
    const matrix = root.map((a, i) => root.map((b, j) => dot(a, b) + Number(i === j)));
    const [alone, shared] = [0, 1].map(() => Float64Array.from(matrix.flat()));
    await invert(alone, size, 1);
    await invert(shared, size, 3);
    const columns = indexes(size).map((j) => indexes(size).map((i) => alone[i * size + j]));
    expectClose(
      matrix.flatMap((row) => columns.map((column) => dot(row, column))),
      indexes(size * size).map((at) => Number(at % (size + 1) === 0)),
      1e-10,
    );
    expectClose(shared, alone, 0);
  });

  it('counts the pairs of the chosen columns', async () => {
    const chosen = fc.shuffledSubarray(indexes(25));
    await fc.assert(
      fc.asyncProperty(seeds, chosen, fc.constantFrom(1, 2, 5), async (seed, columns, threads) => {
        const rows = lists(40, 25, 0.4, seededRandom(seed));
        const slotOf = new Uint32Array(25).fill(NO_INDEX);
        columns.forEach((column, slot) => (slotOf[column] = slot));
        const together = (a: number, b: number) =>
          rows.filter((row) => row.includes(a) && row.includes(b)).length;
        expect([...(await countPairs(sparse(rows), slotOf, columns.length, threads))]).toEqual(
          columns.flatMap((a) => columns.map((b) => together(a, b))),
        );
      }),
      { numRuns: 20 },
    );
  });
});

it('refuses to invert what is not positive definite', async () => {
  await expect(invert(Float64Array.of(1, 2, 2, 1), 2, 1)).rejects.toThrow(/positive definite/);
});

it('refuses wrong lengths, types and indexes', async () => {
  const six = new Float32Array(6);
  await expect(invert(new Float64Array(5), 2, 1)).rejects.toThrow(/matrix/);
  await expect(invert(new Float32Array(4) as never, 2, 1)).rejects.toThrow(/matrix/);
  await expect(multiplyTransposed(six, new Float32Array(7), 3, 1)).rejects.toThrow(/right/);
  await expect(countPairs(sparse([[2]]), Uint32Array.of(0, 1), 2, 2)).rejects.toThrow(/range/);
});

it.each([
  ['left', 7, 6],
  ['right', 6, 7],
])('refuses to multiply with part of a row on the %s', async (side, m, n) => {
  await expect(multiply(new Float32Array(m), new Float32Array(n), 3, 1)).rejects.toThrow(side);
});
