import { packedRows, strideFor } from '../../kernels/index.js';
import type { TrainedRatingFactors } from '../../models/algorithms/rating-factors.js';
import { seededRandom } from '../random.js';
import type { RatingSet } from './rating-set.js';
import type { TrainSettings } from './settings.js';
import { randomFactors, safePenalty, solvers } from './solvers.js';

export const RATING_ITERATIONS = 16;
/** Per row and half step. A third would buy less than another iteration does. */
const GRADIENT_STEPS = 2;

export interface RatingPenalties {
  /** λ of the factors' penalty, λ·n^0.6 for a row of n ratings. */
  readonly ratingPenalty: number;
  readonly biasPenalty: number;
}

/** ALS on ratings, with biases. */
export async function fitRatingFactors(
  { ratings, byMovie }: RatingSet,
  { ratingPenalty, biasPenalty }: RatingPenalties,
  { rank, iterations = RATING_ITERATIONS, threads, seed, solver }: TrainSettings,
  advance?: (share: number) => void,
): Promise<TrainedRatingFactors> {
  const stride = strideFor(rank);
  const objective = {
    mean: ratings.mean,
    alpha: 0,
    penalty: safePenalty(ratingPenalty),
    penaltyExponent: 0.6,
    biasPenalty,
  };
  const users = {
    rows: packedRows(ratings),
    values: ratings.values,
    factors: randomFactors(ratings.userIds.length, rank, stride, seededRandom(seed)),
    biases: new Float32Array(ratings.userIds.length),
  };
  const movies = {
    rows: packedRows(byMovie),
    values: byMovie.values,
    factors: new Float32Array(ratings.movieIds.length * stride),
    biases: new Float32Array(ratings.movieIds.length),
  };
  const solve = (side: typeof users | typeof movies, other: typeof side): Promise<void> =>
    solvers[solver]({
      ...side,
      ...objective,
      fixed: other.factors,
      fixedBiases: other.biases,
      stride,
      steps: GRADIENT_STEPS,
      threads,
    });

  for (let iteration = 1; iteration <= iterations; iteration++) {
    await solve(movies, users);
    await solve(users, movies);
    advance?.(iteration / iterations);
  }
  return {
    stride,
    objective,
    userFactors: users.factors,
    userBiases: users.biases,
    movieFactors: movies.factors,
    movieBiases: movies.biases,
  };
}
