import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gram, type HalfStep, halfStep, halfStepSync, strideFor } from '../../kernels/index.js';
import { seededRandom } from '../../common/random.js';
import { solvers } from '../../models/factors/solvers.js';
import { dot, expectClose, indexes, sum } from '../support/numbers.js';
import { floats, lists, onEachInstructionSet, rowsOf, seeds, sparse } from './samples.js';

const FORMS = ['ratings', 'ratings without biases', 'weights', 'ones'] as const;
type Form = (typeof FORMS)[number];

function plainGram(factors: Float32Array, stride: number) {
  const rows = rowsOf(factors, stride);
  const columns = indexes(stride).map((k) => rows.map((row) => row[k]));
  return columns.flatMap((a) => columns.map((b) => dot(a, b)));
}

function sampleStep(form: Form, rank: number, count = 7, columns = 90): HalfStep {
  const random = seededRandom(rank);
  const stride = strideFor(rank);
  const padded = (rows: number) =>
    floats(rows * stride, random).map((value, at) => (at % stride < rank ? value : 0));
  const rows = sparse([[3], ...lists(count, columns, 0.5, random)]);
  const fixed = padded(columns);
  const values = floats(rows.columns.length, random);
  const base = () => Float32Array.from(plainGram(fixed, stride));
  const ratings = { values: values.map((value) => 3 + 4 * value), mean: 3.2, alpha: 0 };
  const implicit = { mean: 0, alpha: 3 };
  const parts = {
    ratings: () => ({
      ...ratings,
      fixedBiases: floats(columns, random),
      biases: floats(count + 1, random),
    }),
    'ratings without biases': () => ratings,
    weights: () => ({ ...implicit, base: base(), values: values.map((value) => value + 0.5) }),
    ones: () => ({ ...implicit, base: base() }),
  };
  return {
    stride,
    rows,
    fixed,
    factors: padded(count + 1),
    penalty: 0.8,
    penaltyExponent: 0.5,
    biasPenalty: 2,
    steps: 0,
    threads: 1,
    ...parts[form](),
  };
}

async function solved(step: HalfStep, solver: (step: HalfStep) => unknown = halfStep) {
  const copy = { ...step, factors: step.factors.slice(), biases: step.biases?.slice() };
  await solver(copy);
  return [...copy.factors, ...(copy.biases ?? [])];
}

describe('the ml-matrix solver', () => {
  it.each(FORMS)('zeroes the gradient of the objective on %s', async (form) => {
    const step = sampleStep(form, 5);
    await solvers['ml-matrix'](step);
    const { rows, stride, alpha } = step;
    const fixed = rowsOf(step.fixed, stride);
    rowsOf(step.factors, stride).forEach((x, row) => {
      const bias = step.biases?.[row] ?? 0;
      const own = [...rows.columns.subarray(rows.starts[row], rows.ends[row])];
      const errors = fixed.map((v, column) => {
        const j = own.indexOf(column);
        const value = j < 0 ? 0 : (step.values?.[rows.starts[row] + j] ?? 1);
        if (step.base) return (1 + alpha * value) * dot(x, v) - (1 + alpha) * value;
        const offset = step.mean + (step.fixedBiases?.[column] ?? 0) + bias;
        return j < 0 ? 0 : offset + dot(x, v) - value;
      });
      const penalty = step.penalty * own.length ** step.penaltyExponent;
      const gradient = indexes(stride).map(
        (k) => penalty * x[k] + sum(fixed.map((v, column) => errors[column] * v[k])),
      );
      if (step.biases) gradient.push(sum(errors) + step.biasPenalty * bias);
      expectClose(gradient, new Float64Array(gradient.length), 1e-4);
    });
  });
});

onEachInstructionSet(() => {
  describe.each(FORMS)('a half step on %s', (form) => {
    it.each([1, 7, 17, 33, 64, 127])('agrees with ml-matrix at rank %i', async (rank) => {
      const step = sampleStep(form, rank);
      const expected = await solved(step, solvers['ml-matrix']);
      expectClose(await solved(step), expected, 1e-4);
      expectClose(await solved(step, halfStepSync), expected, 1e-4);
      expectClose(await solved({ ...step, steps: 60 }), expected, 1e-4);
    });

    it.each([0, 3])('is the same for any thread count, with %i gradient steps', async (steps) => {
      const step = { ...sampleStep(form, 9, 300), steps };
      const alone = await solved(step);
      for (const threads of [2, 5]) expectClose(await solved({ ...step, threads }), alone, 0);
    });
  });

  it('solves rows of a thousand entries', async () => {
    const step = sampleStep('ratings', 10, 2, 2100);
    const expected = await solved(step, solvers['ml-matrix']);
    for (const steps of [0, 30]) expectClose(await solved({ ...step, steps }), expected, 1e-4);
  });

  it('goes past the solution by its relaxation, as ml-matrix does', async () => {
    const step = sampleStep('ratings', 9);
    const relaxed = await solved({ ...step, relaxation: 1.5 });
    expectClose(relaxed, await solved({ ...step, relaxation: 1.5 }, solvers['ml-matrix']), 1e-4);
    expect(relaxed[0]).toBeCloseTo(1.5 * (await solved(step))[0] - 0.5 * step.factors[0], 5);
  });

  it('fits without the entries that it holds out, and gives their errors', async () => {
    const step = sampleStep('ratings', 9, 7, 1000);
    const { starts, ends, columns } = step.rows;
    const entries = [...starts].map((start, row) =>
      indexes(ends[row] - start).map((j) => start + j),
    );
    const isHeld = (row: number, at: number) => (row + columns[at]) % 256 === 0;
    const kept = entries.map((own, row) => own.filter((at) => !isHeld(row, at)));
    const rows = sparse(kept.map((own) => own.map((at) => columns[at])));
    const expected = await solved({
      ...step,
      rows,
      values: Float32Array.from(kept.flat(), (at) => step.values![at]),
    });
    const probeErrors = new Float64Array(starts.length);
    await halfStep({ ...step, probeErrors });
    expectClose([...step.factors, ...step.biases!], expected, 0);
    const [own, fixed] = [rowsOf(step.factors, 16), rowsOf(step.fixed, 16)];
    const errorOf = (row: number, at: number) =>
      step.values![at] -
      step.mean -
      step.biases![row] -
      step.fixedBiases![columns[at]] -
      dot(own[row], fixed[columns[at]]);
    expectClose(
      probeErrors,
      entries.map((all, row) =>
        sum(all.map((at) => (isHeld(row, at) ? errorOf(row, at) ** 2 : 0))),
      ),
      1e-4,
    );
    expect(sum(probeErrors)).toBeGreaterThan(0);
  });

  it('takes its gradient steps from the present factors', async () => {
    const step = sampleStep('ratings', 33);
    await halfStep(step);
    expectClose(await solved({ ...step, steps: 1 }), await solved(step), 1e-4);
  });

  it.each([0, 3])('keeps the padding and empty rows at 0, with %i steps', async (steps) => {
    const step = { ...sampleStep('ratings', 5), steps };
    await halfStep(step);
    const rows = rowsOf(step.factors, step.stride);
    const zeros = [...rows.flatMap((row) => [...row.subarray(5)]), ...rows[7], step.biases![7]];
    expect(zeros.filter((value) => value !== 0)).toEqual([]);
  });

  it('sums the Gram matrix, the same for any thread count', async () => {
    const strides = fc.constantFrom(16, 48, 64);
    await fc.assert(
      fc.asyncProperty(seeds, fc.nat(300), strides, async (seed, rows, stride) => {
        const factors = floats(rows * stride, seededRandom(seed));
        const alone = await gram(factors, stride, 1);
        expectClose(alone, plainGram(factors, stride), 1e-4);
        expectClose(await gram(factors, stride, 3), alone, 0);
      }),
      { numRuns: 10 },
    );
  });
});

describe('wrong arguments', () => {
  const step = sampleStep('ratings', 5);
  const { rows } = step;
  it.each<[string, object, RegExp]>([
    ['short factors', { factors: new Float32Array(16) }, /factors/],
    ['short values', { values: new Float32Array(1) }, /values/],
    ['short biases', { biases: new Float32Array(1) }, /biases/],
    ['short fixed biases', { fixedBiases: new Float32Array(1) }, /fixedBiases/],
    ['a short base', { base: new Float32Array(16) }, /base/],
    ['a ragged matrix', { fixed: step.fixed.subarray(1) }, /fixed/],
    ['float64 for float32', { fixed: new Float64Array(step.fixed) }, /fixed/],
    ['a plain array', { values: [...step.values!] }, /values/],
    ['a stride without padding', { stride: 5 }, /stride/],
    ['no threads', { threads: 0 }, /threads/],
    ['a penalty of NaN', { penalty: NaN }, /penalty/],
    ['too few ends', { rows: { ...rows, ends: rows.ends.subarray(1) } }, /ends/],
    ['a row past the end', { rows: { ...rows, ends: rows.ends.map((e) => e + 1) } }, /range/],
    ['a column past the end', { rows: { ...rows, columns: rows.columns.map(() => 90) } }, /range/],
  ])('refuses %s', async (_, change, message) => {
    await expect(halfStep({ ...step, threads: 2, ...change })).rejects.toThrow(message);
    expect(() => halfStepSync({ ...step, ...change })).toThrow(message);
  });

  it('refuses the Gram matrix of ragged rows', async () => {
    await expect(gram(new Float32Array(17), 16, 1)).rejects.toThrow(/factors/);
  });
});
