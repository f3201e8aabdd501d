import {
  dotLanes,
  type Embedding,
  halfStepSync,
  LANES,
  projectHistory,
  singleRow,
} from '../../../kernels/index.js';
import type { Sources } from './part.js';
import type { Weighed } from './weigh-history.js';

const FOLD_IN_STEPS = 6;

/** A history as a vector of an embedding, for each lane. It holds one history at a time. */
export class EmbeddingQuery {
  readonly lanes: Float32Array;

  constructor(
    private readonly embedding: Embedding,
    private readonly lowRank?: Sources['lowRank'],
  ) {
    this.lanes = new Float32Array(LANES * embedding.stride);
  }

  /** Low rank first, then content, where the sources have them. */
  static allOf({ lowRank, content }: Sources): EmbeddingQuery[] {
    return [
      ...(lowRank ? [new EmbeddingQuery(lowRank, lowRank)] : []),
      ...(content ? [new EmbeddingQuery(content)] : []),
    ];
  }

  take(weighed: Weighed): void {
    projectHistory(this.embedding, weighed, this.lanes);
    if (!this.lowRank) return;
    // The first lane is the true fold-in, which knows that a long history says more.
    const { stride, vectors: fixed, gram: base, objective } = this.lowRank;
    const { mean, alpha, penalty, penaltyExponent, biasPenalty } = objective;
    halfStepSync({
      mean,
      alpha,
      penalty,
      penaltyExponent,
      biasPenalty,
      stride,
      rows: singleRow(weighed.history),
      values: weighed.pulls,
      fixed,
      base,
      factors: this.lanes.subarray(0, stride),
      steps: FOLD_IN_STEPS,
      threads: 1,
    });
  }

  /** Writes a product for each lane of each movie. */
  writeProducts(movies: Uint32Array, out: Float32Array): void {
    dotLanes(this.embedding, this.lanes, movies, out);
  }

  /** By the first lane. */
  scoresOf(
    movies: Uint32Array,
    room: Float32Array = new Float32Array(movies.length * LANES),
  ): Float64Array {
    const scores = new Float64Array(movies.length);
    this.writeProducts(movies, room);
    for (let j = 0; j < scores.length; j++) scores[j] = room[j * LANES];
    return scores;
  }
}
