import type { Advance } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { alignedFloats, gram, packedRows, strideFor } from '../../kernels/index.js';
import type { PackedRows } from '../arrays.js';
import type { Factorisation } from './settings.js';
import { bothWays, type Entries } from './sides.js';
import { randomFactors, solvers } from './solvers.js';

const GRADIENT_STEPS = 3;
const STEPS_FROM_NOTHING = 6;

/** The movies' factors, by implicit-feedback ALS (Hu, Koren and Volinsky, 2008) on all events. */
export async function fitImplicitFactors(
  sequences: PackedRows,
  movieCount: number,
  { objective, rank, threads, seed, solver, start, ...job }: Factorisation,
  advance?: Advance,
): Promise<Float32Array> {
  const stride = strideFor(rank);
  const { byUser, byMovie } = bothWays({ rows: packedRows(sequences) }, movieCount, threads);
  const userCount = sequences.offsets.length - 1;
  const users = start
    ? alignedFloats(userCount * stride)
    : randomFactors(userCount, rank, stride, seededRandom(seed));
  const movies = alignedFloats(movieCount * stride);
  movies.set(start?.factors ?? []);
  const solve = async (
    { rows }: Entries,
    factors: Float32Array,
    fixed: Float32Array,
    steps = GRADIENT_STEPS,
  ): Promise<void> => {
    const base = await gram(fixed, stride, threads);
    await solvers[solver]({ ...objective, stride, threads, steps, rows, factors, fixed, base });
  };
  const iterations = start && job.mayStopEarly ? 1 : job.iterations;
  for (let iteration = 1; iteration <= iterations; iteration++) {
    if (iteration > 1) await solve(byUser, users, movies);
    else if (start) await solve(byUser, users, movies, STEPS_FROM_NOTHING);
    await solve(byMovie, movies, users);
    advance?.(iteration / iterations);
  }
  return movies;
}
