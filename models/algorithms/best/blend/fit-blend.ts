import type { Advance } from '../../../../common/progress.js';
import { drawSample, type Random } from '../../../../common/random.js';
import { type Network, networkGradient } from '../../../../kernels/index.js';
import { denseRow, range } from '../../../arrays.js';
import type { InputLayout } from '../blend-inputs.js';
import type { ListSampler } from './lists.js';

const HIDDEN = 32;
const BATCH = 64;
const EPOCHS = 12;
const LEARNING_RATE = 0.004;
const WEIGHT_DECAY = 0.05;

/** For too little data to learn from: the sources' own total, with ties to the more rated. */
export function fixedBlend({ width, scores, columnOf }: InputLayout): Network {
  const hidden = 16;
  const weights = new Float32Array((width + 1) * hidden + width);
  const linear = weights.subarray(-width);
  linear[columnOf('source total')] = 4;
  linear[columnOf('log popularity')] = 0.01;
  // The embeddings are not in the total, so each score also counts as a share of its best.
  linear.fill(0.1, 0, scores);
  return { width, hidden, weights };
}

/** The mean of `members` networks, each with its own random start. It overwrites the lists' inputs. */
export async function fitBlend(
  lists: ListSampler,
  { columnOf }: InputLayout,
  members: number,
  random: Random,
  threads: number,
  advance: Advance,
): Promise<Network> {
  const { width, inputs, users, length } = lists;
  const scaling = standardise(
    inputs.subarray(0, users.length * length * width),
    width,
    columnOf('bias'),
  );
  const networks: Network[] = [];
  for (let done = 0; done < members; done++) {
    networks.push(
      await fitNetwork(lists, random, threads, (share) => advance((done + share) / members)),
    );
  }
  const blend = meanNetwork(networks);
  foldScaling(blend, scaling);
  return blend;
}

/** One network whose score is the mean of theirs: it has all their hidden units. They have one shape. */
export function meanNetwork(networks: readonly Network[]): Network {
  const [{ width, hidden: own }, { length }] = [networks[0], networks];
  const hidden = length * own;
  const weights = new Float32Array((width + 1) * hidden + width);
  networks.forEach(({ weights: theirs }, at) => {
    for (let k = 0; k < width; k++) {
      weights.set(denseRow(theirs, own, k), k * hidden + at * own);
      weights[(width + 1) * hidden + k] += theirs[(width + 1) * own + k] / length;
    }
    const outer = denseRow(theirs, own, width).map((weight) => weight / length);
    weights.set(outer, width * hidden + at * own);
  });
  return { width, hidden, weights };
}

/** AdamW on a softmax over each list. */
async function fitNetwork(
  lists: ListSampler,
  random: Random,
  threads: number,
  advance: Advance,
): Promise<Network> {
  const { width } = lists;
  const count = lists.users.length;
  const weights = new Float32Array((width + 1) * HIDDEN + width);
  for (let i = 0; i < width * HIDDEN; i++) weights[i] = (2 * (random() - 0.5)) / Math.sqrt(width);
  for (let i = 0; i < HIDDEN; i++) weights[width * HIDDEN + i] = 0.2 * (random() - 0.5);
  const network = { width, hidden: HIDDEN, weights };

  const [gradient, first, second] = [0, 1, 2].map(() => new Float32Array(weights.length));
  const steps = EPOCHS * Math.ceil(count / BATCH);
  // Fewer lists call for more weight decay, and far more if the same few are sampled repeatedly.
  const repeats = Math.max(lists.repeats ** 2 / 2, 1);
  const decay = WEIGHT_DECAY * (20_000 / count) * repeats;
  const order = range(count);
  for (let step = 1, at = count; step <= steps; step++, at += BATCH) {
    if (at >= count) at = drawSample(order, count, random).length - count;
    await networkGradient(network, lists, order.subarray(at, at + BATCH), gradient, threads);
    const rate = LEARNING_RATE * (1 - (step - 1) / steps);
    const [firstScale, secondScale] = [1 / (1 - 0.9 ** step), 1 / (1 - 0.999 ** step)];
    for (let i = 0; i < weights.length; i++) {
      first[i] += 0.1 * (gradient[i] - first[i]);
      second[i] += 0.001 * (gradient[i] * gradient[i] - second[i]);
      const move = (first[i] * firstScale) / (Math.sqrt(second[i] * secondScale) + 1e-4);
      weights[i] -= rate * (move + decay * weights[i]);
    }
    advance(step / steps);
  }
  return network;
}

interface Scaling {
  /** The input that is always 1. */
  readonly bias: number;
  readonly means: Float64Array;
  readonly scales: Float64Array;
}

/** Brings each input to mean 0 and standard deviation 1. Inputs that never vary are dropped, except the bias. */
function standardise(inputs: Float32Array, width: number, bias: number): Scaling {
  const [means, squares] = [new Float64Array(width), new Float64Array(width)];
  let rows = 0;
  // Every 11th row: a prime step samples all places of a list alike. A row without a bias is padding.
  for (let at = 0; at < inputs.length; at += 11 * width) {
    if (inputs[at + bias] === 0) continue;
    rows++;
    for (let k = 0; k < width; k++) {
      means[k] += inputs[at + k];
      squares[k] += inputs[at + k] ** 2;
    }
  }
  const scales = squares.map((sum, k) => {
    const spread = Math.sqrt(sum / rows - (means[k] /= rows) ** 2);
    return spread > 1e-3 ? 1 / spread : 0;
  });
  [means[bias], scales[bias]] = [0, 1];
  for (let at = 0; at < inputs.length; at += width) {
    for (let k = 0; k < width; k++) inputs[at + k] = (inputs[at + k] - means[k]) * scales[k];
  }
  return { bias, means, scales };
}

/** Moves the standardisation into the weights. The linear term's shift is dropped, as it moves all scores alike. */
function foldScaling({ width, hidden, weights }: Network, { bias, means, scales }: Scaling): void {
  for (let k = 0; k < width; k++) {
    weights[(width + 1) * hidden + k] *= scales[k];
    for (let unit = 0; unit < hidden; unit++) {
      weights[k * hidden + unit] *= scales[k];
      weights[bias * hidden + unit] -= means[k] * weights[k * hidden + unit];
    }
  }
}
