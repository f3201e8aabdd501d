import { Matrix, QrDecomposition } from 'ml-matrix';
import { multiplyTransposed } from '../../kernels/index.js';
import type { Random } from '../../common/random.js';

const SUBSPACE_ITERATIONS = 6;
/** So many rows are transposed together, which fills a cache line of each column. */
const BLOCK = 16;

/**
 * Orthonormal rows that span the sample's leading principal components, by subspace iteration.
 * Distances depend only on the span, so the single components are not computed.
 */
export async function principalSubspace(
  sample: Float32Array,
  width: number,
  dimensions: number,
  random: Random,
  threads: number,
): Promise<Float32Array> {
  const count = sample.length / width;
  if (dimensions === width || count === 0) {
    return Float32Array.from(Matrix.eye(dimensions, width).to1DArray());
  }
  const centred = centredColumns(sample, width, count);
  const scatter = await multiplyTransposed(centred, centred, count, threads);

  let basis = Float32Array.from({ length: dimensions * width }, () => random() - 0.5);
  for (let iteration = 0; iteration < SUBSPACE_ITERATIONS; iteration++) {
    const columns = Matrix.from1DArray(
      width,
      dimensions,
      await multiplyTransposed(scatter, basis, width, threads),
    );
    basis = Float32Array.from(
      new QrDecomposition(columns).orthogonalMatrix.transpose().to1DArray(),
    );
  }
  return basis;
}

/** A row for each column of the sample, less its mean. */
function centredColumns(sample: Float32Array, width: number, count: number): Float32Array {
  const [sums, centred] = [new Float64Array(width), new Float32Array(sample.length)];
  for (let i = 0; i < count; i++) for (let k = 0; k < width; k++) sums[k] += sample[i * width + k];
  for (let first = 0; first < count; first += BLOCK) {
    const end = Math.min(first + BLOCK, count);
    for (let k = 0; k < width; k++) {
      const mean = sums[k] / count;
      for (let i = first; i < end; i++) centred[k * count + i] = sample[i * width + k] - mean;
    }
  }
  return centred;
}
