import type { z } from 'zod';
import type { Advance } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { type HalfStep, packedRows, strideFor } from '../../kernels/index.js';
import type { MovieRows } from '../ratings/rating-matrix.js';
import type { TrainedRatings } from '../ratings/ratings.js';
import { f32 } from '../store/part.js';
import { type Factorisation, factorsSchema } from './settings.js';
import { randomFactors, solvers } from './solvers.js';

/** Per row and half step. A third would buy less than another iteration does. */
const GRADIENT_STEPS = 2;
/** The last half step comes close to the exact one that a visitor gets. */
const LAST_GRADIENT_STEPS = 6;
/** ALS creeps along a valley. Going this far past each half step makes 10 iterations as good as 16. */
const OVER_RELAXATION = 1.65;

export const ratingFactorsSchema = factorsSchema.extend({ userBiases: f32, movieBiases: f32 });

export type RatingFactors = z.output<typeof ratingFactorsSchema>;

type Side = Required<Pick<HalfStep, 'rows' | 'values' | 'factors' | 'biases'>>;

/** ALS on ratings, with biases. */
export async function fitRatingFactors(
  ratings: TrainedRatings,
  byMovie: MovieRows,
  { objective, rank, iterations, threads, seed, solver }: Factorisation,
  advance?: Advance,
): Promise<RatingFactors> {
  const stride = strideFor(rank);
  const users: Side = {
    rows: packedRows(ratings),
    values: ratings.values,
    factors: randomFactors(ratings.userIds.length, rank, stride, seededRandom(seed)),
    biases: new Float32Array(ratings.userIds.length),
  };
  const movies: Side = {
    rows: packedRows(byMovie),
    values: byMovie.values,
    factors: new Float32Array(ratings.movieIds.length * stride),
    biases: new Float32Array(ratings.movieIds.length),
  };
  const solve = async (
    side: Side,
    other: Side,
    steps: number,
    relaxation: number,
  ): Promise<void> => {
    const [factors, biases] = [side.factors.slice(), side.biases.slice()];
    const fixed = { fixed: other.factors, fixedBiases: other.biases };
    await solvers[solver]({
      ...side,
      ...fixed,
      ...objective,
      factors,
      biases,
      stride,
      steps,
      threads,
    });
    moveTowards(side.factors, factors, relaxation);
    moveTowards(side.biases, biases, relaxation);
  };

  for (let iteration = 1; iteration <= iterations; iteration++) {
    const isLast = iteration === iterations;
    const relaxation = iteration === 1 || isLast ? 1 : OVER_RELAXATION;
    await solve(movies, users, GRADIENT_STEPS, relaxation);
    await solve(users, movies, isLast ? LAST_GRADIENT_STEPS : GRADIENT_STEPS, relaxation);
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

function moveTowards(values: Float32Array, goals: Float32Array, share: number): void {
  for (let i = 0; i < values.length; i++) values[i] += share * (goals[i] - values[i]);
}
