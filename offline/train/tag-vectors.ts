import { denseRow, dot } from '../../models/arrays.js';
import type { TrainedTagVectors } from '../../models/audience/tag-vectors.js';
import type { TrainingData } from '../datasets/training-data.js';
import { tfIdfScores } from './tf-idf.js';

/** From the genome, or else from tags and genres. It takes over the genome's memory. */
export function buildTagVectors(
  data: Pick<TrainingData, 'genome' | 'movies' | 'tagCounts'>,
): TrainedTagVectors {
  const { tags, movies, scores } = data.genome ?? tfIdfScores(data.movies, data.tagCounts);
  const kept: number[] = [];
  const norms: number[] = [];
  movies.forEach((movie, row) => {
    const vector = denseRow(scores, tags.length, row);
    const norm = Math.sqrt(dot(vector, vector));
    // A row of zeros has no direction, and so no cosine to anything.
    if (norm === 0) return;
    if (kept.length < row) scores.set(vector, kept.length * tags.length);
    kept.push(movie);
    norms.push(norm);
  });
  return {
    source: kept.length === 0 ? 'none' : data.genome ? 'genome' : 'tf-idf',
    tags,
    movies: Uint32Array.from(kept),
    vectors: scores.subarray(0, kept.length * tags.length),
    norms: Float64Array.from(norms),
  };
}
