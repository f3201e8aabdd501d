import { gram, strideFor } from '../../../kernels/index.js';
import type { Spark } from '../../engines/spark/session.js';
import type { Progress } from '../../../common/progress.js';
import { implicitObjective } from '../../../models/factors/implicit-als.js';
import { fitItemWeights } from '../../../models/algorithms/best/ease.js';
import { ratingObjective } from '../../../models/factors/rating-als.js';
import { type RatingFrame, ratingSetOf } from '../rating-set.js';
import type { TrainSettings } from '../settings.js';
import { tune, type Tuning } from '../tune.js';
import { MOST_RATINGS } from '../../../models/fitting/validation.js';
import type { MovieSides } from './assemble-users.js';
import { sampleHistories } from './histories.js';
import { factoriseRatings, factoriseWhoRatedWhat, fitMovieBiases } from './mllib-factors.js';
import { countPairsOnCluster, type MovieTotals } from './movie-passes.js';

/** Tunes on this machine, on a sample, and fits the movies' side of every scorer on the cluster. */
export async function fitMovieSides(
  spark: Spark,
  frame: RatingFrame,
  { movieCounts, ratingCount, mean }: MovieTotals,
  settings: TrainSettings,
  progress: Progress,
): Promise<MovieSides & { tuning: Tuning }> {
  const { rank, threads } = settings;
  const onCluster = spark.following(progress);
  // A little over what tuning takes, so that it draws its own sample, and drops the unrated movies.
  const share = settings.tune ? Math.min((1.1 * MOST_RATINGS) / ratingCount, 1) : 0;
  const sample = await sampleHistories(spark, share, settings.seed);
  const userIds = frame.userIds.slice(0, sample.offsets.length - 1);
  const tuning = await tune(
    ratingSetOf(sample, { ...frame, userIds }),
    settings,
    progress,
    ratingCount,
  );
  const { chosen } = tuning;

  const stride = strideFor(rank);
  const sizes = { movieCount: movieCounts.length, ratingCount };
  const forRatings = ratingObjective(mean, chosen, settings);
  const forLists = implicitObjective(chosen, settings);
  const movieBiases = await onCluster.stage('biases', () =>
    fitMovieBiases(spark, forRatings, sizes),
  );
  const ratingFactors = await onCluster.stage('ALS on ratings', () =>
    factoriseRatings(spark, forRatings, sizes, settings),
  );
  const movieFactors = await onCluster.stage('implicit ALS', () =>
    factoriseWhoRatedWhat(spark, forLists, sizes, settings),
  );
  const itemWeights = await onCluster.stage('EASE', async () => {
    const pairs = await countPairsOnCluster(spark, movieCounts, frame.userIds.length);
    return fitItemWeights(pairs, chosen.easePenalty, threads);
  });
  const movieGram = await gram(movieFactors, stride, threads);
  return {
    tuning,
    ratingFactors: { stride, objective: forRatings, movieFactors: ratingFactors, movieBiases },
    ranker: {
      stride,
      objective: forLists,
      movieFactors,
      movieGram,
      itemWeights,
      blend: chosen.blend,
    },
  };
}
