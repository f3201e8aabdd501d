import type { z } from 'zod';
import type { Advance } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { gram, packedRows, strideFor } from '../../kernels/index.js';
import type { MovieRows } from '../ratings/rating-matrix.js';
import { pullStrengths } from '../ratings/rating-scale.js';
import type { TrainedRatings } from '../ratings/ratings.js';
import { f32 } from '../store/part.js';
import { type Factorisation, factorsSchema } from './settings.js';
import { randomFactors, solvers } from './solvers.js';

const GRADIENT_STEPS = 3;

/** A user's factors are the exact fold-in of their weighted history. */
export const implicitFactorsSchema = factorsSchema.extend({ movieGram: f32 });

export type ImplicitFactors = z.output<typeof implicitFactorsSchema>;

/** Implicit-feedback ALS (Hu, Koren and Volinsky, 2008) on who rated what. */
export async function fitImplicitFactors(
  ratings: TrainedRatings,
  byMovie: MovieRows,
  { objective, rank, iterations, threads, seed, solver }: Factorisation,
  advance?: Advance,
): Promise<ImplicitFactors> {
  const stride = strideFor(rank);
  const userFactors = randomFactors(ratings.userIds.length, rank, stride, seededRandom(seed));
  const movieFactors = new Float32Array(ratings.movieIds.length * stride);
  const shared = { ...objective, stride, threads, steps: GRADIENT_STEPS };
  const forMovies = {
    ...shared,
    rows: packedRows(byMovie),
    factors: movieFactors,
    fixed: userFactors,
  };
  const forUsers = {
    ...shared,
    rows: packedRows(ratings),
    factors: userFactors,
    fixed: movieFactors,
  };

  for (let iteration = 1; ; iteration++) {
    await solvers[solver]({ ...forMovies, base: await gram(userFactors, stride, threads) });
    const movieGram = await gram(movieFactors, stride, threads);
    if (iteration === iterations) {
      // The last half step is the very fold-in that a visitor gets, so explanations add up.
      const values = pullStrengths(ratings.values, ratings.scale);
      await solvers[solver]({ ...forUsers, base: movieGram, values, steps: 0 });
      return { stride, objective, userFactors, movieFactors, movieGram };
    }
    await solvers[solver]({ ...forUsers, base: movieGram });
    advance?.(iteration / iterations);
  }
}
