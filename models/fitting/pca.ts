import { Matrix, QrDecomposition } from 'ml-matrix';
import { multiplyTransposed } from '../../kernels/index.js';
import type { Random } from '../../common/random.js';

const SUBSPACE_ITERATIONS = 6;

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
  const centred = new Float32Array(sample.length);
  for (let k = 0; k < width; k++) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += sample[i * width + k];
    for (let i = 0; i < count; i++) centred[k * count + i] = sample[i * width + k] - sum / count;
  }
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
