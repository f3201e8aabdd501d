import { invert, multiply, selectTop } from '../../../../kernels/index.js';
import { denseRow } from '../../../arrays.js';
import { bestScores } from '../../../best-scores.js';
import type { Events } from '../../../fitting/events.js';
import { decayWeights } from './pairs.js';
import type { TableRows } from './tables.js';

/** The inverse costs the cube of this. The other sources cover the movies beyond. */
export const MOST_MOVIES = { ease: 3000, ridge: 2000 };
/** Gaps are followed until their weight is below this. */
const LEAST_WEIGHT = 0.005;

export function mostPopular(movieCounts: Float64Array, count: number): Uint32Array {
  return Uint32Array.from(bestScores(movieCounts, count, 0), ({ index }) => index);
}

/** EASE (Steck, 2019): with P = (XᵀX + λI)⁻¹, the weight from i to j is −Pᵢⱼ / Pⱼⱼ. */
export async function ease(
  events: Events,
  penalty: number,
  threads: number,
  keep: number,
): Promise<TableRows> {
  const movies = mostPopular(events.movieCounts, MOST_MOVIES.ease);
  const size = movies.length;
  const inverse = new Float64Array(await events.countPairs(movies));
  for (let i = 0; i < size; i++) inverse[i * size + i] += penalty;
  await invert(inverse, size, threads);
  const scales = Float64Array.from(movies, (_, j) => -1 / inverse[j * size + j]);
  const weights = new Float32Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) weights[i * size + j] = inverse[i * size + j] * scales[j];
  }
  return strongest(weights, movies, keep);
}

/**
 * (SᵀS + λI)⁻¹ SᵀY, where a row of S is a history that decays by `decay`, and the row of Y is what came
 * next. If each history decays on past its end, SᵀS follows from SᵀY, and one pass gives both.
 */
export async function ridge(
  events: Events,
  decay: number,
  penalty: number,
  threads: number,
  keep: number,
): Promise<TableRows> {
  const movies = mostPopular(events.movieCounts, MOST_MOVIES.ridge);
  const size = movies.length;
  const after = decayWeights(decay, Math.ceil(Math.log(LEAST_WEIGHT) / Math.log(decay)));
  const next = await events.pairMatrix({ after, before: new Float32Array() }, movies);
  const gram = new Float64Array(size * size);
  const scale = 1 / (1 - decay * decay);
  for (let i = 0; i < size; i++) {
    // `invert` reads only the lower triangle.
    for (let j = 0; j < i; j++)
      gram[i * size + j] = scale * decay * (next[i * size + j] + next[j * size + i]);
    gram[i * size + i] = scale * events.movieCounts[movies[i]] + penalty;
  }
  await invert(gram, size, threads);
  return strongest(await multiply(new Float32Array(gram), next, size, threads), movies, keep);
}

/** Each row's weights of the greatest absolute value, except the diagonal. */
async function strongest(
  matrix: Float32Array,
  movies: Uint32Array,
  keep: number,
): Promise<TableRows> {
  const size = movies.length;
  const length = Math.min(keep, Math.max(size - 1, 0));
  const [columns, weights] = [new Uint32Array(size * length), new Float32Array(size * length)];
  const sizes = new Float32Array(size);
  for (let i = 0; i < size; i++) {
    const row = denseRow(matrix, size, i);
    for (let j = 0; j < size; j++) sizes[j] = Math.abs(row[j]);
    sizes[i] = -Infinity;
    (await selectTop(sizes, length)).indexes.forEach((j, place) => {
      columns[i * length + place] = movies[j];
      weights[i * length + place] = row[j];
    });
  }
  return { movies, columns, weights };
}
