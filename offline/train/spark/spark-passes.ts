import { readFile } from 'node:fs/promises';
import { withScratchFile } from '../../../common/scratch-folder.js';
import { gram, type HalfStep, packedRows, strideFor } from '../../../kernels/index.js';
import type { ImplicitFactors } from '../../../models/factors/implicit-als.js';
import type { RatingFactors } from '../../../models/factors/rating-als.js';
import type { Factorisation } from '../../../models/factors/settings.js';
import { solvers } from '../../../models/factors/solvers.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { withTotals } from '../../../models/ratings/rating-matrix.js';
import { pullStrengths } from '../../../models/ratings/rating-scale.js';
import {
  type RatingMatrix,
  sizesOf,
  type TrainedRatings,
} from '../../../models/ratings/ratings.js';
import { ArrayFile, type Fitted } from '../../../models/store/array-file.js';
import type { Spark } from '../../engines/spark/session.js';
import { upload } from '../../engines/spark/upload.js';
import { sampleHistories, scanSpilled, type SpilledRatings } from './histories.js';
import { factorise, fitMovieBiases } from './mllib-factors.js';
import { pass } from './pass.js';

/** Makes the passes on the cluster, over the view `numbered_ratings`. */
export class SparkPasses implements FitEngine {
  /** MLlib knows only λ·n. */
  readonly penaltyLaws = {
    ratings: { exponent: 1, start: 0.12, growth: -0.2 },
    implicit: { exponent: 1, start: 0.5, growth: 0 },
  };

  constructor(
    private readonly spark: Spark,
    readonly ratings: FitEngine['ratings'] & SpilledRatings,
    private readonly folder: string,
  ) {}

  scan(visit: (block: RatingMatrix) => void | Promise<void>): Promise<void> {
    return scanSpilled(this.ratings, visit);
  }

  async sample(size: number, seed: number): Promise<TrainedRatings> {
    // A little over, so that tuning draws its own sample, and drops the unrated movies.
    const share = Math.min((1.1 * size) / this.ratings.columns.length, 1);
    const sample = await sampleHistories(this.spark, share, seed);
    const userIds = this.ratings.userIds.slice(0, sample.offsets.length - 1);
    return withTotals(sample, { ...this.ratings, userIds });
  }

  /** By MLlib's Gram matrix: a join of the ratings with themselves would have billions of rows. */
  async countPairs(movies: Uint32Array): Promise<Uint32Array> {
    const slots = Array.from(movies, (movie, slot) => ({ movie, slot }));
    await upload(this.spark, 'slots', 'movie INTEGER, slot BIGINT', slots);
    return withScratchFile(async (path) => {
      const entries = `SELECT /*+ BROADCAST(slots) */ user::BIGINT, slot, 1D
        FROM numbered_ratings JOIN slots USING (movie)`;
      await this.spark.gramian(entries, this.ratings.userIds.length, movies.length, path);
      // The copy is aligned, which a small buffer need not be.
      return new Uint32Array(new Float64Array(new Uint8Array(await readFile(path)).buffer));
    });
  }

  /** MLlib has no mean and no biases, so it factorises what they leave of the ratings. */
  async factoriseRatings(job: Factorisation): Promise<Fitted<RatingFactors>> {
    const { spark, ratings } = this;
    const { mean, biasPenalty } = job.objective;
    const movieBiases = await fitMovieBiases(spark, job.objective, sizesOf(ratings).movies);
    await spark.define('residuals', pass('residuals', { mean, biasPenalty }));
    const movieFactors = await factorise(spark, 'SELECT * FROM residuals', false, job, ratings);
    const userBiases = new ArrayFile(this.folder, 'f32');
    const users = await this.foldIn(
      job,
      ({ values }) => ({ values, fixed: movieFactors, fixedBiases: movieBiases }),
      userBiases,
    );
    return { ...users, userBiases, movieFactors, movieBiases };
  }

  /**
   * MLlib's confidence is 1 + alpha·r for any r above 0, and ours shrinks the target with the weight
   * too. They agree where every weight is 1, so the weights enter only in the fold-in.
   */
  async factoriseImplicit(job: Factorisation): Promise<Fitted<ImplicitFactors>> {
    const sql = 'SELECT user, movie AS item, 1F AS rating FROM numbered_ratings';
    const movieFactors = await factorise(this.spark, sql, true, job, this.ratings);
    const movieGram = await gram(movieFactors, strideFor(job.rank), job.threads);
    const users = await this.foldIn(job, ({ values }) => ({
      values: pullStrengths(values, this.ratings.scale),
      fixed: movieFactors,
      base: movieGram,
    }));
    return { ...users, movieFactors, movieGram };
  }

  /**
   * The last half step is the very fold-in that a visitor gets, with a bias and with weights, neither
   * of which MLlib has. It also spares bringing every user's factors from the cluster.
   */
  private async foldIn(
    { rank, objective, solver, threads }: Factorisation,
    given: (block: RatingMatrix) => Pick<HalfStep, 'values' | 'fixed' | 'fixedBiases' | 'base'>,
    userBiases?: ArrayFile,
  ): Promise<Pick<Fitted<RatingFactors>, 'stride' | 'objective' | 'userFactors'>> {
    const [stride, userFactors] = [strideFor(rank), new ArrayFile(this.folder, 'f32')];
    await this.scan(async (block) => {
      const count = block.offsets.length - 1;
      const [factors, biases] = [
        new Float32Array(count * stride),
        userBiases && new Float32Array(count),
      ];
      const rows = packedRows(block);
      await solvers[solver]({
        ...objective,
        ...given(block),
        stride,
        threads,
        rows,
        steps: 0,
        factors,
        biases,
      });
      await userFactors.append(factors);
      if (biases) await userBiases?.append(biases);
    });
    return { stride, objective, userFactors };
  }
}
