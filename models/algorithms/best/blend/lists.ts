import { drawSample, type Random } from '../../../../common/random.js';
import { largeBuffer, type TrainingLists } from '../../../../kernels/index.js';
import { denseRow, findSorted, range } from '../../../arrays.js';
import type { Example } from './holdout.js';

/** A list keeps its answers, its strongest other candidates, and a sample that stands for the rest. */
const LENGTH = 56;
const MOST_ANSWERS = 16;
const STRONGEST = 20;

/** Collects the lists that the blend learns from, cut down so that many fit in memory. */
export class ListSampler implements TrainingLists {
  readonly length = LENGTH;
  readonly inputs: Float32Array;
  readonly targets: Float32Array;
  readonly offsets: Float32Array;
  /** The user of each list so far. */
  readonly users: number[] = [];

  constructor(
    room: number,
    readonly width: number,
    private readonly random: Random,
    /** How many times each list is sampled. */
    readonly repeats = 1,
  ) {
    this.inputs = new Float32Array(largeBuffer(4 * room * LENGTH * width));
    this.targets = new Float32Array(room * LENGTH);
    this.offsets = new Float32Array(room * LENGTH).fill(-1e4);
  }

  /** Skips a list with no answer among its candidates, which has nothing to teach. */
  add(
    { user, answers, weight, startsVisit }: Example,
    candidates: Uint32Array,
    inputs: Float32Array,
  ): void {
    const isAnswer = (place: number): boolean => findSorted(answers, candidates[place]) >= 0;
    const hits = range(candidates.length).filter(isAnswer);
    if (hits.length === 0) return;
    const misses = range(candidates.length).filter((place) => !isAnswer(place));
    let next = this.users.length * LENGTH;
    const end = next + LENGTH;
    const take = (places: Uint32Array, most: number, target: number): void => {
      const drawn = drawSample(places, most, this.random);
      for (const place of drawn) {
        this.inputs.set(denseRow(inputs, this.width, place), next * this.width);
        this.targets[next] = target / drawn.length;
        this.offsets[next++] = Math.log(places.length / drawn.length);
      }
    };
    // A long visit matters no more than a short one.
    take(hits, MOST_ANSWERS, startsVisit ? weight : weight * hits.length ** 0.3);
    take(misses.subarray(0, STRONGEST), STRONGEST, 0);
    take(misses.subarray(STRONGEST), end - next, 0);
    this.users.push(user);
  }
}
