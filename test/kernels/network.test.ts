import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  type Network,
  networkGradient,
  networkScores,
  type TrainingLists,
} from '../../kernels/index.js';
import { seededRandom } from '../../common/random.js';
import { dot, expectClose, indexes, sum } from '../support/numbers.js';
import { floats, onEachInstructionSet, rowsOf, seeds } from './samples.js';

type PlainNetwork = Omit<Network, 'weights'> & { weights: Float32Array | Float64Array };

const LISTS = 6;
const sizes = fc.constantFrom(16, 32, 48);

function sample(seed: number, width: number, hidden: number, length: number) {
  const random = seededRandom(seed);
  const network = { width, hidden, weights: floats((width + 1) * hidden + width, random) };
  const lists = {
    length,
    inputs: floats(LISTS * length * width, random),
    // The first list wants nothing.
    targets: floats(LISTS * length, random)
      .map((value) => Math.max(2 * value, 0))
      .fill(0, 0, length),
    offsets: floats(LISTS * length, random).map((value) => 2 + 4 * value),
  };
  return { network, lists, out: floats(network.weights.length, random) };
}

function forward({ width, hidden, weights }: PlainNetwork, input: ArrayLike<number>) {
  const units = indexes(hidden).map((unit) => {
    let total = 0;
    for (let i = 0; i < width; i++) total += input[i] * weights[i * hidden + unit];
    return Math.max(total, 0);
  });
  const outer = weights.subarray(width * hidden);
  return { units, score: dot(units, outer) + dot(input, outer.subarray(hidden)) };
}

function plainLoss(network: PlainNetwork, lists: TrainingLists, batch: number[]) {
  const { width, hidden, weights } = network;
  const inputs = rowsOf(lists.inputs, width);
  const gradient = new Float64Array(weights.length);
  let loss = 0;
  for (const list of batch) {
    const entries = indexes(lists.length).map((j) => list * lists.length + j);
    const passes = entries.map((entry) => forward(network, inputs[entry]));
    const masses = entries.map((entry, j) => Math.exp(passes[j].score + lists.offsets[entry]));
    const weight = sum(entries.map((entry) => lists.targets[entry]));
    entries.forEach((entry, j) => {
      loss += lists.targets[entry] * (Math.log(sum(masses)) - passes[j].score);
      const error = (weight * masses[j]) / sum(masses) - lists.targets[entry];
      inputs[entry].forEach((input, i) => (gradient[(width + 1) * hidden + i] += error * input));
      passes[j].units.forEach((value, unit) => {
        gradient[width * hidden + unit] += error * value;
        for (let i = 0; value > 0 && i < width; i++) {
          gradient[i * hidden + unit] += error * weights[width * hidden + unit] * inputs[entry][i];
        }
      });
    });
  }
  return { loss, gradient };
}

onEachInstructionSet(() => {
  it('scores any number of inputs', () => {
    fc.assert(
      fc.property(seeds, sizes, sizes, fc.nat(23), (seed, width, hidden, count) => {
        const { network } = sample(seed, width, hidden, 1);
        const inputs = floats(count * width, seededRandom(count));
        const expected = rowsOf(inputs, width).map((input) => forward(network, input).score);
        expectClose(networkScores(network, inputs), expected, 1e-5);
      }),
      { numRuns: 20, examples: [[1, 16, 16, 0]] },
    );
  });

  it('gives the loss and its gradient, the same for any thread count', async () => {
    const batches = fc.array(fc.nat(LISTS - 1), { maxLength: 30, size: 'max' });
    await fc.assert(
      fc.asyncProperty(
        seeds,
        sizes,
        sizes,
        fc.integer({ min: 1, max: 9 }),
        batches,
        async (seed, width, hidden, length, batch) => {
          const { network, lists, out } = sample(seed, width, hidden, length);
          const plain = plainLoss(network, lists, batch);
          const loss = await networkGradient(network, lists, Uint32Array.from(batch), out, 1);
          expectClose([loss], [plain.loss], 1e-3);
          expectClose(out, plain.gradient, 1e-4);
          for (const threads of [2, 5]) {
            const shared = new Float32Array(out.length);
            expect(
              await networkGradient(network, lists, Uint32Array.from(batch), shared, threads),
            ).toBe(loss);
            expectClose(shared, out, 0);
          }
        },
      ),
      { numRuns: 12, examples: [[1, 16, 16, 3, []]] },
    );
  });

  it('agrees with finite differences', async () => {
    const { network, lists, out } = sample(1, 16, 16, 5);
    await networkGradient(network, lists, Uint32Array.of(1, 2), out, 1);
    const lossAt = (at: number, step: number) => {
      const weights = Float64Array.from(network.weights);
      weights[at] += step;
      return plainLoss({ ...network, weights }, lists, [1, 2]).loss;
    };
    expectClose(
      out,
      indexes(out.length).map((at) => (lossAt(at, 1e-6) - lossAt(at, -1e-6)) / 2e-6),
      1e-5,
    );
  });

  it('copes with scores whose exponentials overflow float32', async () => {
    const { network, lists, out } = sample(2, 16, 16, 8);
    const large = { ...lists, inputs: lists.inputs.map((input) => 300 * input) };
    const plain = plainLoss(network, large, indexes(LISTS));
    expect(Math.max(...networkScores(network, large.inputs))).toBeGreaterThan(89);
    const loss = await networkGradient(network, large, Uint32Array.from(indexes(LISTS)), out, 1);
    expect(loss / plain.loss).toBeCloseTo(1, 5);
    expectClose(out, plain.gradient, 0.05);
  });
});

it('refuses wrong sizes and unknown lists', async () => {
  const { network, lists, out } = sample(1, 16, 16, 2);
  const [three, first] = [new Float32Array(3), Uint32Array.of(0)];
  expect(() => networkScores({ ...network, hidden: 20 }, lists.inputs)).toThrow(/multiple of 16/);
  expect(() => networkScores({ ...network, weights: three }, lists.inputs)).toThrow(/weights/);
  expect(() => networkScores(network, new Float32Array(17))).toThrow(/inputs/);
  for (const name of ['inputs', 'targets', 'offsets']) {
    await expect(
      networkGradient(network, { ...lists, [name]: three }, first, out, 1),
    ).rejects.toThrow(name);
  }
  await expect(networkGradient(network, lists, first, three, 1)).rejects.toThrow(/out must/);
  await expect(networkGradient(network, lists, Uint32Array.of(LISTS), out, 2)).rejects.toThrow(
    /range/,
  );
});
