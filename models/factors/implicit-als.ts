import type { Advance } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { gram, packedRows, strideFor } from '../../kernels/index.js';
import type { PackedRows } from '../arrays.js';
import { transpose } from '../ratings/rating-matrix.js';
import type { Factorisation } from './settings.js';
import { randomFactors, solvers } from './solvers.js';

const GRADIENT_STEPS = 3;

/** The movies' factors, by implicit-feedback ALS (Hu, Koren and Volinsky, 2008) on who had what. */
export async function fitImplicitFactors(
  byUser: PackedRows,
  movieCount: number,
  { objective, rank, iterations, threads, seed, solver }: Factorisation,
  advance?: Advance,
): Promise<Float32Array> {
  const stride = strideFor(rank);
  const users = randomFactors(byUser.offsets.length - 1, rank, stride, seededRandom(seed));
  const movies = new Float32Array(movieCount * stride);
  const byMovie = transpose(byUser, movieCount);
  const solve = async (
    rows: PackedRows,
    factors: Float32Array,
    fixed: Float32Array,
  ): Promise<void> => {
    const base = await gram(fixed, stride, threads);
    const shared = { ...objective, stride, threads, steps: GRADIENT_STEPS };
    await solvers[solver]({ ...shared, rows: packedRows(rows), factors, fixed, base });
  };
  for (let iteration = 1; iteration <= iterations; iteration++) {
    if (iteration > 1) await solve(byUser, users, movies);
    await solve(byMovie, movies, users);
    advance?.(iteration / iterations);
  }
  return movies;
}
