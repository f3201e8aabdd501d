import {
  dotQueries,
  halfStepSync,
  WEIGHTINGS,
  pooled,
  projectHistory,
  singleRow,
} from '../../../kernels/index.js';
import type { Sources } from './part.js';
import type { WeightedEvents } from './weigh-history.js';

const FOLD_IN_STEPS = 6;

type SourceEmbedding = NonNullable<Sources['lowRank' | 'content']>;

/** Each embedding gives the blend a score for each weighting, in this order. */
export function embeddingsOf({ lowRank, content }: Sources): SourceEmbedding[] {
  return [lowRank, content].filter((embedding) => embedding !== null);
}

/** A history as a vector of an embedding, for each weighting. It holds one history at a time. */
export class EmbeddingQuery {
  readonly vectors: Float32Array;
  /** Those of implicit ALS are probabilities, mostly near 0. */
  readonly hasSmallScores: boolean;

  constructor(readonly embedding: SourceEmbedding) {
    this.vectors = new Float32Array(WEIGHTINGS * embedding.stride);
    this.hasSmallScores = 'gram' in embedding;
  }

  take(events: WeightedEvents): void {
    projectHistory(this.embedding, events, this.vectors);
    if (!('gram' in this.embedding)) return;
    // The first weighting gets the exact ALS fold-in, in which a long history counts for more.
    const { stride, vectors: fixed, gram: base, objective } = this.embedding;
    const { mean, alpha, penalty, penaltyExponent, biasPenalty } = objective;
    halfStepSync({
      mean,
      alpha,
      penalty,
      penaltyExponent,
      biasPenalty,
      stride,
      rows: singleRow(events.movies),
      values: events.pulls,
      fixed,
      base,
      factors: this.vectors.subarray(0, stride),
      steps: FOLD_IN_STEPS,
      threads: 1,
    });
  }

  /** Writes a product for each weighting of each movie. */
  writeProducts(movies: Uint32Array, out: Float32Array): void {
    dotQueries(this.embedding, this.vectors, movies, out);
  }

  /** By the first weighting. */
  scoresOf(
    movies: Uint32Array,
    room: Float32Array = new Float32Array(movies.length * WEIGHTINGS),
  ): Float64Array {
    const scores = pooled(Float64Array, movies.length);
    this.writeProducts(movies, room);
    for (let j = 0; j < scores.length; j++) scores[j] = room[j * WEIGHTINGS];
    return scores;
  }
}
