import { z } from 'zod';
import { addByteRow, dotByteRows, readByteRow, sumByteRows } from '../../kernels/index.js';
import { denseRow, dot, range, withRoom } from '../arrays.js';
import { f32, u8 } from '../store/part.js';

/** A row of 8-bit values for each movie, and each row's length: 0 for a movie that has none. */
export const trainedDirections = z.object({ bytes: u8, norms: f32 });

export type TrainedDirections = z.output<typeof trainedDirections>;

function normOf(row: Uint8Array): number {
  const values = readByteRow(row);
  return Math.fround(Math.sqrt(dot(values, values)));
}

/** An empty row is of a movie without a direction. */
export function packDirections(rows: readonly Uint8Array[], width: number): TrainedDirections {
  const bytes = new Uint8Array(rows.length * width);
  rows.forEach((row, movie) => bytes.set(row, movie * width));
  return { bytes, norms: Float32Array.from(rows, normOf) };
}

/** A vector of length 1 for each movie, in 8 bits: the trained ones, and those that were put since. */
export class Directions {
  private readonly trainedRows: Uint32Array;
  private readonly changed = new Map<number, { slot: number; norm: number }>();
  /** A row for each slot. */
  private bytes = new Uint8Array();

  constructor(
    private readonly trained: TrainedDirections,
    readonly width: number,
  ) {
    this.trainedRows = range(trained.norms.length);
  }

  /** An empty row takes the movie's vector away. */
  put(movie: number, row: Uint8Array): void {
    const slot = this.changed.get(movie)?.slot ?? this.changed.size;
    this.bytes = withRoom(this.bytes, (slot + 1) * this.width);
    this.bytes.set(row, slot * this.width);
    this.changed.set(movie, { slot, norm: normOf(row) });
  }

  /** Zeros for a movie that has none. */
  vectorOf(movie: number): Float64Array {
    const vector = new Float64Array(this.width);
    this.addTo(vector, movie, 1);
    return vector;
  }

  addTo(sums: Float64Array, movie: number, weight: number): void {
    const [{ trained, width }, own] = [this, this.changed.get(movie)];
    const norm = own?.norm ?? trained.norms[movie];
    if (norm)
      addByteRow(
        own ? denseRow(this.bytes, width, own.slot) : denseRow(trained.bytes, width, movie),
        weight / norm,
        sums,
      );
  }

  /** The weighted sum of some movies' vectors. */
  sumOf(movies: Uint32Array, weights: Float64Array): Float64Array {
    const [{ bytes, norms }, sums] = [this.trained, new Float64Array(this.width)];
    const [rows, factors] = [new Uint32Array(movies.length), new Float64Array(movies.length)];
    for (let j = 0; j < movies.length; j++) {
      const movie = movies[j];
      if (this.changed.has(movie)) this.addTo(sums, movie, weights[j]);
      else if (norms[movie]) [rows[j], factors[j]] = [movie, weights[j] / norms[movie]];
    }
    sumByteRows(bytes, rows, factors, sums);
    return sums;
  }

  /** Each movie's product with a query. NaN for a movie that has no vector. */
  products(query: Float64Array, movieCount: number): Float32Array {
    const { trained, trainedRows, changed, width } = this;
    const out = new Float32Array(movieCount).fill(NaN);
    dotByteRows(trained.bytes, query, trainedRows, out.subarray(0, trainedRows.length));
    for (let movie = 0; movie < trainedRows.length; movie++)
      out[movie] /= trained.norms[movie] || NaN;
    if (changed.size === 0) return out;
    const bySlot = new Float32Array(changed.size);
    dotByteRows(this.bytes.subarray(0, changed.size * width), query, range(changed.size), bySlot);
    for (const [movie, { slot, norm }] of changed) out[movie] = bySlot[slot] / (norm || NaN);
    return out;
  }

  /** The same for a few movies, with 0 for one that has no vector. */
  writeProducts(query: Float64Array, movies: Uint32Array, out: Float32Array): void {
    const { bytes, norms } = this.trained;
    let rows = movies;
    for (let j = 0; j < movies.length; j++)
      if (movies[j] >= norms.length) (rows = rows === movies ? movies.slice() : rows)[j] = 0;
    dotByteRows(bytes, query, rows, out);
    for (let j = 0; j < movies.length; j++) {
      const movie = movies[j];
      if (this.changed.size > 0 && this.changed.has(movie))
        out[j] = dot(query, this.vectorOf(movie));
      else out[j] = norms[movie] ? out[j] / norms[movie] : 0;
    }
  }
}
