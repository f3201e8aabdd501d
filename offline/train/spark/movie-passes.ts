import { readFile } from 'node:fs/promises';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import { withScratchFile } from '../../../common/scratch-folder.js';
import type { Spark } from '../../engines/spark/session.js';
import { upload } from '../../engines/spark/upload.js';
import { mostRatedMovies, type PairCounts } from '../../../models/algorithms/best/ease.js';
import { pass } from './pass.js';

export interface MovieTotals {
  readonly movieCounts: Float64Array;
  readonly movieSums: Float64Array;
  readonly deviations: Float64Array;
  readonly ratingCount: number;
  readonly mean: number;
}

export async function movieTotals(
  spark: Spark,
  movieCount: number,
  { low, high }: RatingScale,
): Promise<MovieTotals> {
  type Row = Record<'movie' | 'count' | 'sum' | 'deviation', number>;
  const [movieCounts, movieSums, deviations] = [0, 1, 2].map(() => new Float64Array(movieCount));
  for (const row of await spark.rows<Row>(pass('movie-totals', { low, high }))) {
    movieCounts[row.movie] = row.count;
    movieSums[row.movie] = row.sum;
    deviations[row.movie] = row.deviation;
  }
  const [ratingCount, sum] = [movieCounts, movieSums].map((values) =>
    values.reduce((a, b) => a + b),
  );
  return { movieCounts, movieSums, deviations, ratingCount, mean: sum / ratingCount };
}

/** By MLlib's Gram matrix: a join of the ratings with themselves would have billions of rows. */
export async function countPairsOnCluster(
  spark: Spark,
  movieCounts: Float64Array,
  userCount: number,
): Promise<PairCounts> {
  const movies = mostRatedMovies(movieCounts);
  const slots = Array.from(movies, (movie, slot) => ({ movie, slot }));
  await upload(spark, 'slots', 'movie INTEGER, slot BIGINT', slots);
  return withScratchFile(async (path) => {
    const entries = `SELECT /*+ BROADCAST(slots) */ user::BIGINT, slot, 1D
      FROM numbered_ratings JOIN slots USING (movie)`;
    await spark.gramian(entries, userCount, movies.length, path);
    // The copy is aligned, which a small buffer need not be.
    const sums = new Float64Array(new Uint8Array(await readFile(path)).buffer);
    return { movies, counts: new Uint32Array(sums) };
  });
}
