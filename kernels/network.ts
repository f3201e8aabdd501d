import { run, start } from './addon.js';
import { pooled } from './pooled.js';

/** Scores an input x as max(x · inner, 0) · outer + x · linear. Both sizes are multiples of 16. */
export interface Network {
  readonly width: number;
  readonly hidden: number;
  /** `inner` (width × hidden), then `outer`, then `linear`. */
  readonly weights: Float32Array;
}

/** Lists of one length, to learn from. */
export interface TrainingLists {
  readonly length: number;
  /** By list, entry and input. */
  readonly inputs: Float32Array;
  /** How much each entry is wanted. A list's sum of them is its weight. */
  readonly targets: Float32Array;
  /** The logarithm of how many candidates each entry stands for. */
  readonly offsets: Float32Array;
}

export function networkScores(network: Network, inputs: Float32Array): Float32Array {
  const out = pooled(Float32Array, inputs.length / network.width);
  run('networkScores', { network, inputs, out });
  return out;
}

/** The cross-entropy of a softmax over each list of the batch, summed. Its gradient goes to `out`. */
export function networkGradient(
  network: Network,
  lists: TrainingLists,
  batch: Uint32Array,
  out: Float32Array,
  threads: number,
): Promise<number> {
  return start('networkGradient', { network, lists, batch, out, threads });
}
