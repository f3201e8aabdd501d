import { z } from 'zod';
import { addWeightedRows, NO_INDEX } from '../../../../kernels/index.js';
import { positionsOf } from '../../../arrays.js';
import { f32, u16, u32 } from '../../../store/part.js';

/** EASE's strongest item-to-item weights, among the most rated movies. */
export const itemWeightsSchema = z.object({
  /** The movies that it covers. A movie's place here is its slot. */
  movies: u32,
  /** Each slot has a row of this many target slots, and their weights. */
  perMovie: z.int(),
  targets: u16,
  weights: f32,
});

export type TrainedItemWeights = z.output<typeof itemWeightsSchema>;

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
