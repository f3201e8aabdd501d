import { hash } from 'node:crypto';
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { directionBytes, dotRows, multiplyTransposed, readByteRow } from '../../kernels/index.js';
import { range, unitVector } from '../arrays.js';
import { f32, f64, part, type StoredOf } from '../store/part.js';
import { Directions, packDirections, trainedDirections } from './directions.js';

/** The mean and the covariance count so many more movies, at 0, so that a tiny catalogue changes its vectors little. */
const PRIOR_MOVIES = { mean: 10, covariance: 500 };
const MOST_SAMPLED = 8192;

export const meaningsPart = part({
  name: 'meanings',
  version: 1,
  schema: z.object({
    /** Of the text that each movie's vector was made from; 0 for none. */
    digests: f64,
    encoded: trainedDirections,
    /** `whitening` · (the encoded vector at length 1 − `mean`). */
    whitened: trainedDirections,
    mean: f32,
    whitening: f32,
  }),
  lengths: ({ mean }, { movies }) => ({ digests: movies, whitening: mean.length ** 2 }),
});

export type TrainedMeanings = StoredOf<typeof meaningsPart>;

export function digestOf(text: string | undefined): number {
  return text === undefined ? 0 : 1 + hash('sha256', text, 'buffer').readUIntBE(0, 6);
}

/** `rows` are as the encoder gave them. An empty one is of a movie without a vector. */
export async function fitMeanings(
  rows: readonly Uint8Array[],
  digests: Float64Array,
  threads: number,
): Promise<TrainedMeanings> {
  const known = rows.filter(({ length }) => length > 0);
  const step = Math.ceil(known.length / MOST_SAMPLED);
  const sample = known
    .filter((_, at) => at % step === 0)
    .flatMap((row) => unitVector(readByteRow(row)) ?? []);
  const [count, width] = [sample.length, known[0].length];
  const mean = new Float32Array(width);
  const byDimension = new Float32Array(width * count);
  for (const vector of sample)
    vector.forEach((value, k) => (mean[k] += value / (count + PRIOR_MOVIES.mean)));
  sample.forEach((vector, at) =>
    vector.forEach((value, k) => (byDimension[k * count + at] = value - mean[k])),
  );
  const scatter = Matrix.from1DArray(
    width,
    width,
    await multiplyTransposed(byDimension, byDimension, count, threads),
  );
  // As much again is added evenly in all directions, so that the faintest are not blown up.
  const even = ((scatter.trace() / width) * (count + PRIOR_MOVIES.covariance)) / count;
  const root = new CholeskyDecomposition(scatter.add(Matrix.eye(width).mul(even)))
    .lowerTriangularMatrix;
  const whitening = Float32Array.from(inverse(root).to1DArray());
  return {
    digests,
    encoded: packDirections(rows, width),
    whitened: packDirections(
      rows.map((row) => whiten(row, mean, whitening)),
      width,
    ),
    mean,
    whitening,
  };
}

function whiten(row: Uint8Array, mean: Float32Array, whitening: Float32Array): Uint8Array {
  const vector = unitVector(readByteRow(row));
  if (!vector) return row;
  for (let k = 0; k < vector.length; k++) vector[k] -= mean[k];
  return directionBytes(dotRows(whitening, vector, range(mean.length)));
}

/**
 * What the movies' texts mean, as vectors. Queries are compared with the `encoded` ones. Movies are compared with
 * each other by the `whitened` ones (Su et al., 2021), in which what all of a catalogue's texts share counts less.
 */
export class Meanings {
  readonly encoded: Directions;
  readonly whitened: Directions;
  private readonly digests = new Map<number, number>();

  constructor(private readonly trained: TrainedMeanings) {
    this.encoded = new Directions(trained.encoded, trained.mean.length);
    this.whitened = new Directions(trained.whitened, trained.mean.length);
  }

  digestOf(movie: number): number {
    return this.digests.get(movie) ?? this.trained.digests[movie] ?? 0;
  }

  /** An empty row takes the movie's vector away. */
  put(movie: number, row: Uint8Array, digest: number): void {
    this.digests.set(movie, digest);
    this.encoded.put(movie, row);
    this.whitened.put(movie, whiten(row, this.trained.mean, this.trained.whitening));
  }
}
