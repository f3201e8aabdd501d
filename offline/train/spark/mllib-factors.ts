import { strideFor } from '../../../kernels/index.js';
import type { Objective } from '../../../models/factors/row-equations.js';
import type { Spark } from '../../engines/spark/session.js';
import { IMPLICIT_ITERATIONS } from '../../../models/factors/implicit-als.js';
import { RATING_ITERATIONS } from '../../../models/factors/rating-als.js';
import type { TrainSettings } from '../settings.js';
import { pass } from './pass.js';

const RATINGS_PER_BLOCK = 1_000_000;

export interface Sizes {
  readonly movieCount: number;
  readonly ratingCount: number;
}

/** Defines `movie_biases`, and brings them here. */
export async function fitMovieBiases(
  spark: Spark,
  { mean, biasPenalty }: Objective,
  { movieCount }: Sizes,
): Promise<Float32Array> {
  await spark.keep('movie_biases', pass('movie-biases', { mean, biasPenalty }));
  const biases = new Float32Array(movieCount);
  for (const row of await spark.rows<{ movie: number; bias: number }>(
    'SELECT * FROM movie_biases',
  )) {
    biases[row.movie] = row.bias;
  }
  return biases;
}

/** The movies' factors, for what the mean and the biases leave of the ratings. */
export async function factoriseRatings(
  spark: Spark,
  objective: Objective,
  sizes: Sizes,
  settings: TrainSettings,
): Promise<Float32Array> {
  const { mean, biasPenalty } = objective;
  await spark.define('residuals', pass('residuals', { mean, biasPenalty }));
  const fit = { name: 'rating_als', sql: 'SELECT * FROM residuals', isImplicit: false };
  return factorise(spark, fit, objective, sizes, settings);
}

/**
 * The movies' factors, for who rated what. MLlib's confidence is 1 + alpha·r for any r above 0, and
 * ours shrinks the target with the weight too. They agree where every weight is 1, as here.
 */
export function factoriseWhoRatedWhat(
  spark: Spark,
  objective: Objective,
  sizes: Sizes,
  settings: TrainSettings,
): Promise<Float32Array> {
  const sql = 'SELECT user, movie AS item, 1F AS rating FROM numbered_ratings';
  const fit = { name: 'implicit_als', sql, isImplicit: true };
  return factorise(spark, fit, objective, sizes, settings);
}

async function factorise(
  spark: Spark,
  { name, sql, isImplicit }: { name: string; sql: string; isImplicit: boolean },
  { penalty, alpha }: Objective,
  { movieCount, ratingCount }: Sizes,
  { rank, seed, iterations = isImplicit ? IMPLICIT_ITERATIONS : RATING_ITERATIONS }: TrainSettings,
): Promise<Float32Array> {
  // Each block has a seed of its own, so their number must not depend on the executors that are up.
  const mostBlocks = Number(await spark.setting('spark.sql.shuffle.partitions'));
  await spark.factorise(name, sql, {
    Rank: rank,
    MaxIter: iterations,
    NumBlocks: Math.min(Math.max(Math.ceil(ratingCount / RATINGS_PER_BLOCK), 2), mostBlocks),
    Seed: seed,
    ImplicitPrefs: isImplicit,
    RegParam: penalty,
    Alpha: alpha,
  });
  const stride = strideFor(rank);
  const factors = new Float32Array(movieCount * stride);
  await spark.stream(`SELECT * FROM ${name}_items`, (lines) => {
    for (const line of lines) {
      const { id, features } = JSON.parse(line) as { id: number; features: number[] };
      factors.set(features, id * stride);
    }
  });
  return factors;
}
