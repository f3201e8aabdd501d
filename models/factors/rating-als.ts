import type { z } from 'zod';
import type { Advance } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import {
  alignedFloats,
  type HalfStep,
  packedRows,
  rowSubset,
  strideFor,
} from '../../kernels/index.js';
import { denseRow, range } from '../arrays.js';
import type { TrainedRatings } from '../ratings/ratings.js';
import { f32 } from '../store/part.js';
import { type Factorisation, factorsSchema } from './settings.js';
import { type BothWays, bothWays, sampleOf } from './sides.js';
import { randomFactors, solvers } from './solvers.js';

/** Conjugate-gradient steps per row and half step. A third step gains less than another iteration. */
const GRADIENT_STEPS = 2;
/** More steps, for rows with no earlier value and for the last half step, which should be close to a visitor's exact fold-in. */
const MORE_STEPS = { small: 6, large: 4 };
/** Over-relaxation: going this far past each half step's solution makes 10 iterations as good as 16. */
const OVER_RELAXATION = 1.65;
const SAMPLE_ITERATIONS = 8;
/** Iterating stops once a half step lowers the RMSE of the held-out ratings by less than this share. */
const LEAST_GAIN = 0.002;

export const ratingFactorsSchema = factorsSchema.extend({ userBiases: f32, movieBiases: f32 });

export type RatingFactors = z.output<typeof ratingFactorsSchema>;

type Side = Pick<HalfStep, 'rows' | 'values'> & Required<Pick<HalfStep, 'factors' | 'biases'>>;

/** The users and movies of one matrix, while they are fitted in turn. */
class Alternation {
  readonly users: Side;
  readonly movies: Side;

  constructor(
    { byUser, byMovie }: BothWays,
    private readonly job: Factorisation,
    start?: Factorisation['start'],
  ) {
    const stride = strideFor(job.rank);
    const [users, movies] = [byUser.rows.starts.length, byMovie.rows.starts.length];
    const own = start?.users ?? {
      factors: start
        ? alignedFloats(users * stride)
        : randomFactors(users, job.rank, stride, seededRandom(job.seed)),
      biases: new Float32Array(users),
    };
    this.users = { ...byUser, ...own };
    this.movies = {
      ...byMovie,
      factors: alignedFloats(movies * stride),
      biases: new Float32Array(movies),
    };
    this.movies.factors.set(start?.factors ?? []);
    this.movies.biases.set(start?.biases ?? []);
  }

  /** With `holdsOut`, it leaves a few ratings out, and gives the root of their summed squared errors. */
  async solve(side: Side, steps: number, relaxation = 1, holdsOut = false): Promise<number> {
    const { objective, rank, threads, solver } = this.job;
    const other = side === this.movies ? this.users : this.movies;
    const fixed = { fixed: other.factors, fixedBiases: other.biases };
    const probeErrors = holdsOut ? new Float64Array(side.biases.length) : undefined;
    const stride = strideFor(rank);
    await solvers[solver]({
      ...side,
      ...fixed,
      ...objective,
      stride,
      steps,
      relaxation,
      probeErrors,
      threads,
    });
    return Math.sqrt(probeErrors?.reduce((sum, error) => sum + error, 0) ?? 0);
  }

  /** Solves for the users who have no factors yet, so that the movies' step can learn from them. */
  async solveNewUsers(steps: number): Promise<void> {
    const [{ rows, values, factors, biases }, stride] = [this.users, strideFor(this.job.rank)];
    const users = range(biases.length).filter((user) => factors[user * stride] === 0);
    const own = {
      factors: alignedFloats(users.length * stride),
      biases: new Float32Array(users.length),
    };
    await this.solve({ rows: rowSubset(rows, users), values, ...own }, steps);
    users.forEach((user, at) => {
      factors.set(denseRow(own.factors, stride, at), user * stride);
      biases[user] = own.biases[at];
    });
  }

  async iterate(iterations: number, lastSteps: number, advance?: Advance): Promise<void> {
    for (let iteration = 1; iteration <= iterations; iteration++) {
      const isLast = iteration === iterations;
      const relaxation = iteration === 1 || isLast ? 1 : OVER_RELAXATION;
      await this.solve(this.movies, GRADIENT_STEPS, relaxation);
      await this.solve(this.users, isLast ? lastSteps : GRADIENT_STEPS, relaxation);
      advance?.(iteration / iterations);
    }
  }

  /** Iterates from fitted movie factors for as long as the held-out error falls. */
  async iterateWhileBetter(most: number, advance?: Advance): Promise<void> {
    await this.solve(this.users, GRADIENT_STEPS + 1, 1, true);
    for (let iteration = 1; iteration <= most; iteration++) {
      const before = await this.solve(this.movies, GRADIENT_STEPS, OVER_RELAXATION, true);
      const after = await this.solve(this.users, GRADIENT_STEPS, OVER_RELAXATION, true);
      advance?.(iteration / (iteration + 1));
      if (!(after < (1 - LEAST_GAIN) * before)) return;
    }
  }
}

/** ALS on ratings, with biases. */
export async function fitRatingFactors(
  ratings: TrainedRatings,
  job: Factorisation,
  advance?: Advance,
): Promise<RatingFactors> {
  const { objective, rank, iterations, threads, solver, mayStopEarly, sampleStep } = job;
  const [all, movieCount] = [
    { rows: packedRows(ratings), values: ratings.values },
    ratings.movieIds.length,
  ];
  let { start } = job;
  if (!start && sampleStep && mayStopEarly && solver === 'native') {
    const sampled = new Alternation(bothWays(sampleOf(all, sampleStep), movieCount, threads), job);
    await sampled.iterate(SAMPLE_ITERATIONS, GRADIENT_STEPS);
    start = sampled.movies;
  }

  const fit = new Alternation(bothWays(all, movieCount, threads), job, start);
  const moreSteps = MORE_STEPS[sampleStep ? 'large' : 'small'];
  if (job.start?.users) await fit.solveNewUsers(moreSteps);
  else if (job.start) await fit.solve(fit.users, moreSteps);
  else if (start) await fit.iterateWhileBetter(iterations - 1, advance);
  await fit.iterate(start && mayStopEarly ? 1 : iterations, moreSteps, start ? undefined : advance);
  const { users, movies } = fit;
  return {
    stride: strideFor(rank),
    objective,
    userFactors: users.factors,
    userBiases: users.biases,
    movieFactors: movies.factors,
    movieBiases: movies.biases,
  };
}
