import { dotAllRows } from '../../kernels/index.js';
import { denseRow, dot, unitVector } from '../arrays.js';
import { bestScores, type Scored } from '../best-scores.js';

/** Compares movies by the cosine of their factors. A movie without ratings is like no other. */
export class FactorCosines {
  private norms: Float64Array | undefined;

  constructor(
    private readonly factors: Float32Array,
    private readonly stride: number,
    private readonly threads: number,
    /** Each movie's events. Without them, a movie that has none must have factors of 0. */
    private readonly counts?: Float64Array,
  ) {}

  async nearest(movie: number, count: number): Promise<Scored[]> {
    const rowOf = (one: number): Float32Array => denseRow(this.factors, this.stride, one);
    const direction = unitVector(rowOf(movie));
    if (!direction || this.counts?.[movie] === 0) return [];
    const cosines = await dotAllRows(this.factors, direction, this.threads);
    this.norms ??= cosines.map((_, other) =>
      this.counts?.[other] === 0 ? 0 : Math.sqrt(dot(rowOf(other), rowOf(other))),
    );
    this.norms.forEach((norm, other) => {
      cosines[other] = norm > 0 ? Math.fround(cosines[other] / norm) : -Infinity;
    });
    return bestScores(cosines, count, -Infinity, (other) => other !== movie);
  }

  between(movie: number, others: Uint32Array): Float64Array {
    const [own, ...rows] = [movie, ...others].map((one) =>
      denseRow(this.factors, this.stride, one),
    );
    return Float64Array.from(
      rows,
      (row) => dot(own, row) / Math.sqrt(dot(own, own) * dot(row, row)) || 0,
    );
  }
}
