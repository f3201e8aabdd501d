import { strideFor } from '../../../kernels/index.js';
import type { Objective } from '../../../models/factors/row-equations.js';
import type { Spark } from '../../engines/spark/session.js';
import type { Factorisation } from '../../../models/factors/settings.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { pass } from './pass.js';

const RATINGS_PER_BLOCK = 1_000_000;

/** Defines `movie_biases`, and downloads them. */
export async function fitMovieBiases(
  spark: Spark,
  { mean, biasPenalty }: Objective,
  movieCount: number,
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

/** The movies' factors, by MLlib's ALS on a query for `user, item, rating`. */
export async function factorise(
  spark: Spark,
  sql: string,
  isImplicit: boolean,
  { objective: { penalty, alpha }, rank, seed, iterations }: Factorisation,
  { movieIds, columns }: FitEngine['ratings'],
): Promise<Float32Array> {
  // MLlib seeds each block separately, so a repeatable fit needs a block count that does not depend on the executors.
  const maxBlocks = Number(await spark.setting('spark.sql.shuffle.partitions'));
  await spark.factorise('als', sql, {
    Rank: rank,
    MaxIter: iterations,
    NumBlocks: Math.min(Math.max(Math.ceil(columns.length / RATINGS_PER_BLOCK), 2), maxBlocks),
    Seed: seed,
    ImplicitPrefs: isImplicit,
    RegParam: penalty,
    Alpha: alpha,
  });
  const stride = strideFor(rank);
  const factors = new Float32Array(movieIds.length * stride);
  await spark.stream('SELECT * FROM als_items', (lines) => {
    for (const line of lines) {
      const { id, features } = JSON.parse(line) as { id: number; features: number[] };
      factors.set(features, id * stride);
    }
  });
  return factors;
}
