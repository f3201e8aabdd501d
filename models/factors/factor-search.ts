import { topScores } from '../../kernels/index.js';
import { denseRow, dot, range } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';
import type { ListRequest } from '../algorithms/scorer.js';

export interface FactorQuery {
  readonly vector: Float32Array;
  readonly constant?: number;
  readonly bounds?: { readonly low: number; readonly high: number };
}

/** Exact top-N by inner product. Movies lie in order of falling norm, so a search stops early. */
export class FactorSearch {
  private readonly labels: Uint32Array;
  private readonly factors: Float32Array;
  private readonly norms: Float32Array;
  private readonly remainingNorms: Float32Array;
  private readonly biases: Float64Array;
  private readonly remainingBiases: Float64Array;

  constructor(
    movieFactors: Float32Array,
    private readonly stride: number,
    movieBiases: Float32Array,
  ) {
    const factorsOf = (movie: number): Float32Array => denseRow(movieFactors, stride, movie);
    const movies = range(movieFactors.length / stride);
    const norms = Float64Array.from(movies, (m) => Math.sqrt(dot(factorsOf(m), factorsOf(m))));
    this.labels = movies.sort((a, b) => norms[b] - norms[a]);

    this.factors = new Float32Array(movieFactors.length);
    this.labels.forEach((movie, row) => this.factors.set(factorsOf(movie), row * stride));
    this.norms = Float32Array.from(this.labels, (movie) => norms[movie]);
    this.remainingNorms = greatestFromEachOn(this.norms.slice());
    this.biases = Float64Array.from(this.labels, (movie) => movieBiases[movie]);
    this.remainingBiases = greatestFromEachOn(this.biases.slice());
  }

  best(query: FactorQuery, history: History, request: ListRequest): Scored[] {
    const count = Math.min(request.count, this.labels.length);
    const buffer = new ArrayBuffer(12 * count);
    const outScores = new Float64Array(buffer, 0, count);
    const outLabels = new Uint32Array(buffer, 8 * count, count);
    const found = topScores({
      stride: this.stride,
      factors: this.factors,
      labels: this.labels,
      norms: this.norms,
      remainingNorms: this.remainingNorms,
      offsets: this.biases,
      remainingOffsets: this.remainingBiases,
      query: query.vector,
      constant: query.constant ?? 0,
      low: query.bounds?.low ?? -Infinity,
      high: query.bounds?.high ?? Infinity,
      allowed: request.allowed,
      excluded: request.excluded ?? history.movies,
      outLabels,
      outScores,
    });
    const best: Scored[] = [];
    for (let i = 0; i < found; i++) best.push({ index: outLabels[i], score: outScores[i] });
    return best;
  }
}

function greatestFromEachOn<T extends Float32Array | Float64Array>(values: T): T {
  for (let i = values.length - 2; i >= 0; i--) values[i] = Math.max(values[i], values[i + 1]);
  return values;
}
