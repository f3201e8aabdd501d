import { readFile } from 'node:fs/promises';
import pLimit from 'p-limit';
import { withScratchFile } from '../../../common/scratch-folder.js';
import { NO_INDEX } from '../../../kernels/index.js';
import type { Factorisation } from '../../../models/factors/settings.js';
import type { Events, Hidden, PairRows, PairWeights } from '../../../models/fitting/events.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { seenCountsOf } from '../../../models/ratings/ratings.js';
import type { Spark } from '../../engines/spark/session.js';
import { upload } from '../../engines/spark/upload.js';
import { factorise } from './mllib-factors.js';
import { pass } from './pass.js';

/** Computes co-occurrences and implicit factors on the cluster, from the views `events` and `sequences`. */
export class SparkEvents implements Events {
  /** Each pair costs a row in Spark, so long histories get a narrower window than on one machine. */
  readonly pairBudget = 1e8;
  readonly movieCounts: Float64Array;
  readonly userCounts: Uint32Array;
  /** Queries for pairs run one at a time, because they redefine the same views. */
  private readonly inTurn = pLimit(1);

  private constructor(
    private readonly spark: Spark,
    private readonly ratings: FitEngine['ratings'],
    hidden: Hidden,
  ) {
    const { offsets } = ratings;
    this.userCounts = offsets
      .subarray(1)
      .map((end, user) => end - offsets[user] - (hidden.get(user)?.length ?? 0));
    this.movieCounts = seenCountsOf(ratings).slice();
    for (const movies of hidden.values()) for (const movie of movies) this.movieCounts[movie]--;
  }

  static async of(
    spark: Spark,
    ratings: FitEngine['ratings'],
    hidden: Hidden,
  ): Promise<SparkEvents> {
    const pairs = [...hidden].flatMap(([user, movies]) =>
      Array.from(movies, (movie) => ({ user, movie })),
    );
    if (pairs.length > 0) await upload(spark, 'hidden', 'user INTEGER, movie INTEGER', pairs);
    const left = pairs.length > 0 ? 'ANTI JOIN hidden USING (user, movie)' : '';
    await spark.define('events', `SELECT user, movie, rank FROM numbered_events ${left}`);
    const order = ratings.ranks ? 'rank' : 'xxhash64(user, movie)';
    await spark.keep(
      'sequences',
      `SELECT sort_array(collect_list(struct(${order} AS step, movie))).movie AS movies FROM events GROUP BY user`,
    );
    return new SparkEvents(spark, ratings, hidden);
  }

  strongestPairs(weights: PairWeights, scales: Float32Array, keep: number): Promise<PairRows> {
    return this.inTurn(() => this.findStrongest(weights, scales, keep));
  }

  pairMatrix(weights: PairWeights, movies: Uint32Array): Promise<Float32Array> {
    return this.inTurn(() => this.sumPairs(weights, movies));
  }

  private async findStrongest(
    weights: PairWeights,
    scales: Float32Array,
    keep: number,
  ): Promise<PairRows> {
    const rows = {
      columns: new Uint32Array(scales.length * keep).fill(NO_INDEX),
      weights: new Float32Array(scales.length * keep),
    };
    await this.definePairs(weights);
    await upload(
      this.spark,
      'scales',
      'other INTEGER, scale FLOAT',
      Array.from(scales, (scale, other) => ({ other, scale })),
    );
    await this.eachRow(
      `SELECT /*+ BROADCAST(scales) */ movie, other, CAST(total AS FLOAT) * scale AS weight FROM pairs JOIN scales USING (other)`,
      keep,
      (movie, others, sums) => {
        rows.columns.set(others, movie * keep);
        rows.weights.set(sums, movie * keep);
      },
    );
    return rows;
  }

  private async sumPairs(weights: PairWeights, movies: Uint32Array): Promise<Float32Array> {
    const matrix = new Float32Array(movies.length ** 2);
    await this.definePairs(weights);
    await this.defineSlots(movies);
    await this.eachRow(
      `SELECT /*+ BROADCAST(own, theirs) */ own.slot AS movie, theirs.slot AS other, CAST(total AS FLOAT) AS weight
       FROM pairs JOIN slots AS own ON own.movie = pairs.movie JOIN slots AS theirs ON theirs.movie = other`,
      movies.length,
      (slot, others, sums) =>
        others.forEach((other, at) => (matrix[slot * movies.length + other] = sums[at])),
    );
    return matrix;
  }

  /** By MLlib's Gram matrix: a join of the events with themselves would have billions of rows. */
  async countPairs(movies: Uint32Array): Promise<Uint32Array> {
    await this.defineSlots(movies);
    return withScratchFile(async (path) => {
      const entries =
        'SELECT /*+ BROADCAST(slots) */ user::BIGINT, slot, 1D FROM events JOIN slots USING (movie)';
      await this.spark.gramian(entries, this.userCounts.length, movies.length, path);
      // A Float64Array needs an aligned buffer of its own, so the bytes are copied first.
      return new Uint32Array(new Float64Array(new Uint8Array(await readFile(path)).buffer));
    });
  }

  /**
   * MLlib uses an event's weight only in the confidence, 1 + alpha·r, while Usher also scales the target
   * by it. The two agree when all weights are 1, so the fit uses 1, and only the fold-in uses the weights.
   */
  factorise(job: Factorisation): Promise<Float32Array> {
    const sql = 'SELECT user, movie AS item, 1F AS rating FROM events';
    return factorise(this.spark, sql, true, job, this.ratings);
  }

  private defineSlots(movies: Uint32Array): Promise<void> {
    return upload(
      this.spark,
      'slots',
      'movie INTEGER, slot BIGINT',
      Array.from(movies, (movie, slot) => ({ movie, slot })),
    );
  }

  private async definePairs({ after, before, perUser }: PairWeights): Promise<void> {
    await upload(this.spark, 'gap_weights', 'gaps ARRAY<DOUBLE>', [
      { gaps: [...before.toReversed(), 0, ...after] },
    ]);
    const numbers = {
      before: before.length,
      after: after.length,
      perUser: Number(perUser ?? false),
    };
    await this.spark.define('pairs', pass('nearby-pairs', numbers));
  }

  /** Downloads each movie's `keep` heaviest pairs of `movie, other, weight`. They come as one row, since the cost is per row. */
  private eachRow(
    sql: string,
    keep: number,
    take: (movie: number, others: number[], weights: number[]) => void,
  ): Promise<void> {
    return this.spark.stream(
      `SELECT movie, best.other AS others, best.negated AS negatedWeights FROM (
         SELECT movie, slice(sort_array(collect_list(struct(-weight AS negated, other))), 1, ${keep}) AS best
         FROM (${sql}) GROUP BY movie)`,
      (lines) => {
        for (const line of lines) {
          const { movie, others, negatedWeights } = JSON.parse(line) as {
            movie: number;
            others: number[];
            negatedWeights: number[];
          };
          take(
            movie,
            others,
            negatedWeights.map((negated) => -negated),
          );
        }
      },
    );
  }
}
