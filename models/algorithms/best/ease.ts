import { invert, selectTop } from '../../../kernels/index.js';
import type { TrainedItemWeights } from './item-weights.js';
import { denseRow } from '../../arrays.js';
import { bestScores } from '../../best-scores.js';
import type { FitEngine } from '../../fitting/fit-engine.js';
import { safePenalty } from '../../factors/settings.js';

/** The inverse costs the cube of this. Implicit ALS covers the movies beyond. */
const MOST_MOVIES = 3000;
/** A recommendation costs this much per rated movie. */
const WEIGHTS_PER_MOVIE = 256;

/** For measuring implicit ALS by itself. */
export const NO_WEIGHTS: TrainedItemWeights = {
  movies: new Uint32Array(),
  perMovie: 0,
  targets: new Uint16Array(),
  weights: new Float32Array(),
};

/** How many users rated each pair of the most rated movies. */
export interface PairCounts {
  readonly movies: Uint32Array;
  readonly counts: Uint32Array;
}

export async function countMoviePairs(engine: FitEngine): Promise<PairCounts> {
  const mostRated = bestScores(engine.ratings.movieCounts, MOST_MOVIES, 0);
  const movies = Uint32Array.from(mostRated, ({ index }) => index);
  return { movies, counts: await engine.countPairs(movies) };
}

/** EASE (Steck, 2019): with P = (XᵀX + λI)⁻¹, the weight from i to j is −Pᵢⱼ / Pⱼⱼ. */
export async function fitItemWeights(
  { movies, counts }: PairCounts,
  penalty: number,
  threads: number,
): Promise<TrainedItemWeights> {
  const size = movies.length;
  const inverse = new Float64Array(counts);
  for (let i = 0; i < size; i++) inverse[i * size + i] += safePenalty(penalty);
  await invert(inverse, size, threads);
  const scales = Float64Array.from(movies, (_, j) => -1 / inverse[j * size + j]);

  const perMovie = Math.min(WEIGHTS_PER_MOVIE, Math.max(size - 1, 0));
  const targets = new Uint16Array(size * perMovie);
  const weights = new Float32Array(size * perMovie);
  const strengths = new Float32Array(size);
  for (let i = 0; i < size; i++) {
    const row = denseRow(inverse, size, i);
    for (let j = 0; j < size; j++) strengths[j] = Math.abs(row[j] * scales[j]);
    strengths[i] = -Infinity;
    (await selectTop(strengths, perMovie)).indexes.sort().forEach((j, place) => {
      targets[i * perMovie + place] = j;
      weights[i * perMovie + place] = row[j] * scales[j];
    });
  }
  return { movies, perMovie, targets, weights };
}
