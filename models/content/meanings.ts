import { hash } from 'node:crypto';
import { z } from 'zod';
import { dotByteRows, readByteRow } from '../../kernels/index.js';
import { denseRow, dot, range, withRoom } from '../arrays.js';
import { f32, f64, part, type StoredOf, u8 } from '../store/part.js';

/** The mean counts this many more movies, at 0, so that in a tiny catalogue it is not all of each vector. */
const MEAN_PRIOR = 10;

export const meaningsPart = part({
  name: 'meanings',
  version: 1,
  schema: z.object({
    width: z.int(),
    /** A row of 8-bit values for each movie, as the encoder gave it. */
    bytes: u8,
    /** Each row's length; 0 for a movie that has no vector. */
    norms: f32,
    /** Of the text that each row was made from; 0 for none. */
    digests: f64,
    /** Of the vectors at length 1, and each one's distance from it. */
    mean: f32,
    distances: f32,
  }),
  lengths: ({ width }, { movies }) => ({
    bytes: movies * width,
    norms: movies,
    digests: movies,
    mean: width,
    distances: movies,
  }),
});

export type TrainedMeanings = StoredOf<typeof meaningsPart>;

export function digestOf(text: string | undefined): number {
  return text === undefined ? 0 : 1 + hash('sha256', text, 'buffer').readUIntBE(0, 6);
}

/** An empty row is of a movie without a vector. */
export function packMeanings(rows: readonly Uint8Array[], digests: Float64Array): TrainedMeanings {
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  const bytes = new Uint8Array(rows.length * width);
  const [norms, distances] = [new Float32Array(rows.length), new Float32Array(rows.length)];
  const sum = new Float64Array(width);
  rows.forEach((row, movie) => {
    const values = readByteRow(row);
    bytes.set(row, movie * width);
    norms[movie] = Math.sqrt(dot(values, values));
    for (let k = 0; k < values.length; k++) sum[k] += values[k] / norms[movie];
  });
  const count = rows.filter(({ length }) => length > 0).length;
  const mean = Float32Array.from(sum, (value) => value / (count + MEAN_PRIOR));
  rows.forEach(
    (row, movie) => (distances[movie] = distanceOf(readByteRow(row), norms[movie], mean)),
  );
  return { width, bytes, norms, digests, mean, distances };
}

function distanceOf(values: Float32Array, norm: number, mean: Float32Array): number {
  return norm && Math.sqrt(1 - (2 * dot(values, mean)) / norm + dot(mean, mean));
}

/**
 * What the movies' texts mean, as vectors. All synopses have much in common, so movies are compared with each
 * other after the mean vector is subtracted. Queries are compared with them as they are.
 */
export class Meanings {
  readonly width: number;
  private readonly trainedRows: Uint32Array;
  /** The movies whose vectors came after training. Each has a row of `bytes`. */
  private readonly changed = new Map<
    number,
    { slot: number; norm: number; distance: number; digest: number }
  >();
  private bytes = new Uint8Array();

  constructor(private readonly trained: TrainedMeanings) {
    this.width = trained.width;
    this.trainedRows = range(trained.norms.length);
  }

  digestOf(movie: number): number {
    return this.changed.get(movie)?.digest ?? this.trained.digests[movie] ?? 0;
  }

  /** An empty row takes the movie's vector away. */
  put(movie: number, row: Uint8Array, digest: number): void {
    const slot = this.changed.get(movie)?.slot ?? this.changed.size;
    this.bytes = withRoom(this.bytes, (slot + 1) * this.width);
    this.bytes.set(row, slot * this.width);
    const values = readByteRow(row);
    const norm = Math.fround(Math.sqrt(dot(values, values)));
    const distance = Math.fround(distanceOf(values, norm, this.trained.mean));
    this.changed.set(movie, { slot, norm, distance, digest });
  }

  /** Less the mean, at length 1. Zeros for a movie that has none. */
  centredOf(movie: number): Float32Array {
    const { trained, width } = this;
    const own = this.changed.get(movie);
    const { norm, distance } = own ?? {
      norm: trained.norms[movie],
      distance: trained.distances[movie],
    };
    if (!norm) return new Float32Array(width);
    const values = readByteRow(
      own ? denseRow(this.bytes, width, own.slot) : denseRow(trained.bytes, width, movie),
    );
    for (let k = 0; k < width; k++) values[k] = (values[k] / norm - trained.mean[k]) / distance;
    return values;
  }

  /** Each movie's vector at length 1, times the query. NaN for a movie that has none. */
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

  /** Each movie's centred vector times the query. 0 for a movie that has none. */
  centredProducts(query: Float64Array, movieCount: number): Float32Array {
    const { mean, distances } = this.trained;
    const [raw, ofMean] = [this.products(query, movieCount), dot(query, mean)];
    const out = new Float32Array(movieCount);
    for (let movie = 0; movie < distances.length; movie++)
      out[movie] = (raw[movie] - ofMean) / distances[movie] || 0;
    for (const [movie, { distance }] of this.changed)
      out[movie] = (raw[movie] - ofMean) / distance || 0;
    return out;
  }
}
