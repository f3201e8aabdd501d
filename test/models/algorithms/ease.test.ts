import { inverse, Matrix } from 'ml-matrix';
import { it } from 'vitest';
import { fitItemWeights } from '../../../models/algorithms/best/sources/ridge.js';
import { seededRandom } from '../../../common/random.js';
import { expectClose, indexes } from '../../support/numbers.js';

it('gives each movie the ridge regression of its column on the others', async () => {
  const [size, penalty, random] = [6, 4, seededRandom(1)];
  const x = new Matrix(indexes(40).map(() => indexes(size).map(() => Number(random() < 0.4))));
  const pairs = {
    movies: Uint32Array.from(indexes(size)),
    counts: Uint32Array.from(x.transpose().mmul(x).to1DArray()),
  };
  const { perMovie, targets, weights } = await fitItemWeights(pairs, penalty, 1);
  for (const to of indexes(size)) {
    const sources = indexes(size).filter((from) => from !== to);
    const others = x.subMatrixColumn(sources).transpose();
    const normal = others.mmul(others.transpose()).add(Matrix.eye(size - 1).mul(penalty));
    expectClose(
      sources.map((from) => weights[targets.indexOf(to, from * perMovie)]),
      inverse(normal).mmul(others).mmul(x.getColumnVector(to)).to1DArray(),
      1e-6,
    );
  }
});
