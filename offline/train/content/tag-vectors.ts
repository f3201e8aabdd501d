import { denseRow, dot, range } from '../../../models/arrays.js';
import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import type { CatalogueData } from '../../datasets/training-data.js';
import { tfIdfScores } from './tf-idf.js';

/** From the genome, or else from tags and genres. `counts` has each movie's number of ratings. */
export function buildTagVectors(data: CatalogueData, counts: Float64Array): TrainedTagVectors {
  const { tags, movies, scores } = data.genome ?? tfIdfScores(data);
  const vectorAt = (row: number): Float32Array => denseRow(scores, tags.length, row);
  const norms = Float64Array.from(movies, (_, row) => Math.sqrt(dot(vectorAt(row), vectorAt(row))));

  // A row of zeros has no direction, and so no cosine to anything. An episode goes by its series'.
  const isTitle = (movie: number): boolean =>
    [null, data.movieIds[movie]].includes(data.movies[movie].seriesId);
  const kept = range(movies.length)
    .filter((row) => norms[row] > 0 && isTitle(movies[row]))
    .sort((a, b) => counts[movies[b]] - counts[movies[a]] || a - b);
  const vectors = new Float32Array(kept.length * tags.length);
  kept.forEach((row, place) => vectors.set(vectorAt(row), place * tags.length));
  return {
    source: kept.length === 0 ? 'none' : data.genome ? 'genome' : 'tf-idf',
    tags,
    movies: kept.map((row) => movies[row]),
    vectors,
    norms: Float64Array.from(kept, (row) => norms[row]),
  };
}
