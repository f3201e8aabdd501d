import { addWeightedRows, NO_INDEX } from '../../../kernels/index.js';
import { positionsOf } from '../../arrays.js';

/** EASE's strongest item-to-item weights, among the most rated movies. */
export interface TrainedItemWeights {
  /** The movies that it covers. A movie's place here is its slot. */
  readonly movies: Uint32Array;
  /** Each slot has a row of this many target slots, and their weights. */
  readonly perMovie: number;
  readonly targets: Uint16Array;
  readonly weights: Float32Array;
}

export class ItemWeights {
  private readonly slotOf: Uint32Array;
  private readonly scores: Float64Array;

  constructor(
    private readonly trained: TrainedItemWeights,
    movieCount: number,
  ) {
    this.slotOf = positionsOf(trained.movies, movieCount);
    this.scores = new Float64Array(trained.movies.length);
  }

  /** Each slot's score, times `share`, for a weighted history. The next call overwrites it. */
  scoreSlots(movies: Uint32Array, strengths: Float32Array, share: number): Float64Array {
    const { perMovie, targets, weights } = this.trained;
    const out = this.scores;
    addWeightedRows({
      length: perMovie,
      targets,
      weights,
      rowOf: this.slotOf,
      chosen: movies,
      strengths,
      share,
      out,
    });
    return out;
  }

  weight(from: number, to: number): number {
    const { perMovie, targets, weights } = this.trained;
    if (this.slotOf[from] === NO_INDEX || this.slotOf[to] === NO_INDEX) return 0;
    const first = this.slotOf[from] * perMovie;
    const at = targets.subarray(first, first + perMovie).indexOf(this.slotOf[to]);
    return at < 0 ? 0 : weights[first + at];
  }
}
