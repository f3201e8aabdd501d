import { gram, packedRows, strideFor } from '../../kernels/index.js';
import { type ImplicitFactors, pullStrengths } from '../algorithms/best/best.js';
import type { Objective } from './row-equations.js';
import { seededRandom } from '../../common/random.js';
import { PENALTY_LAWS } from '../../offline/train/penalty-laws.js';
import type { RatingSet } from '../../offline/train/rating-set.js';
import type { TrainSettings } from '../../offline/train/settings.js';
import { randomFactors, safePenalty, solvers } from './solvers.js';

export const IMPLICIT_ITERATIONS = 6;
const GRADIENT_STEPS = 3;

export interface ImplicitPenalties {
  readonly rankerPenalty: number;
  /** A rated movie counts 1 + alpha times as much as one that is not. */
  readonly alpha: number;
}

export function implicitObjective(
  { rankerPenalty, alpha }: ImplicitPenalties,
  { engine }: TrainSettings,
): Objective {
  const penaltyExponent = PENALTY_LAWS[engine].ranker.exponent;
  return { mean: 0, alpha, penalty: safePenalty(rankerPenalty), penaltyExponent, biasPenalty: 0 };
}

/** Implicit-feedback ALS (Hu, Koren and Volinsky, 2008) on who rated what. */
export async function fitImplicitFactors(
  { ratings, byMovie }: RatingSet,
  penalties: ImplicitPenalties,
  settings: TrainSettings,
  advance?: (share: number) => void,
): Promise<ImplicitFactors> {
  const { rank, iterations = IMPLICIT_ITERATIONS, threads, seed, solver } = settings;
  const stride = strideFor(rank);
  const objective = implicitObjective(penalties, settings);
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
