import { inverse, Matrix } from 'ml-matrix';
import { type Embedding, gram, sumRows } from '../../../../kernels/index.js';
import { denseRow } from '../../../arrays.js';

/**
 * Two ridges in one matrix. The first goes from the mean content vector of a history to that of another
 * movie of the same user. The second turns that into how much likelier than usual each movie is.
 */
export async function contentRidge(
  { stride, vectors }: Omit<Embedding, 'transform'>,
  histories: readonly Uint32Array[],
  counts: Float64Array,
  threads: number,
): Promise<Embedding> {
  const usable = histories.filter(({ length }) => length > 1);
  const [means, weighted] = [0, 1].map(() => new Float32Array(usable.length * stride));
  const ownShares = new Float64Array(counts.length);
  usable.forEach((movies, user) => {
    const sum = sumRows(vectors, stride, movies);
    const pairs = movies.length * (movies.length - 1);
    means.set(
      sum.map((value) => value / movies.length),
      user * stride,
    );
    weighted.set(
      sum.map((value) => value / Math.sqrt(pairs)),
      user * stride,
    );
    for (const movie of movies) ownShares[movie] += 1 / pairs;
  });
  const gramOf = async (rows: Float32Array): Promise<Matrix> =>
    Matrix.from1DArray(stride, stride, await gram(rows, stride, threads));
  const overMovies = (weightOf: (movie: number) => number): Promise<Matrix> => {
    const scaled = new Float32Array(vectors.length);
    for (let movie = 0; movie < counts.length; movie++) {
      const root = Math.sqrt(weightOf(movie));
      if (root > 0)
        scaled.set(
          denseRow(vectors, stride, movie).map((value) => root * value),
          movie * stride,
        );
    }
    return gramOf(scaled);
  };
  const inverseOf = (matrix: Matrix, penalty: number): Matrix =>
    inverse(matrix.add(Matrix.eye(stride).mul(penalty)));

  // A movie must not be predicted from itself, so its own square is taken out of the sums.
  const cross = (await gramOf(weighted)).sub(await overMovies((movie) => ownShares[movie]));
  const known = counts.reduce((sum, count) => sum + Number(count > 0), 0);
  const spread = await overMovies((movie) => Number(counts[movie] > 0) / known);
  const transform = inverseOf(await gramOf(means), 1 + 0.002 * usable.length)
    .mmul(cross)
    .mmul(inverseOf(spread, 0.01));
  return { stride, vectors, transform: Float32Array.from(transform.to1DArray()) };
}
