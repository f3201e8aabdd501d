import { dot } from '../arrays.js';
import { keywordSet } from '../catalogue/min-hash.js';
import type { MovieChange } from '../catalogue/movie-fields.js';

export interface Vocabulary {
  readonly width: number;
  columnOf(tag: string): number | undefined;
  /** The weight of each term, for TF-IDF. A genome has none. */
  readonly rarities: Float64Array | undefined;
}

/**
 * The tag vector of a movie that the log describes; undefined if the model knows none of its words.
 * With a genome, tags are scores as they stand, and genres only stand in where there are none.
 */
export function describedVector(
  vocabulary: Vocabulary,
  genres: readonly string[],
  tags: MovieChange['tags'] = [],
): Float32Array | undefined {
  const { width, rarities } = vocabulary;
  const vector = new Float32Array(width);
  const write = (tag: string, relevance: number): void => {
    const column = vocabulary.columnOf(tag);
    if (column !== undefined) vector[column] = relevance * (rarities?.[column] ?? 1);
  };
  for (const [tag, relevance] of tags) write(tag, relevance);
  if (rarities || vector.every((score) => score === 0)) {
    for (const genre of keywordSet(genres)) write(genre, 1);
  }
  const norm = Math.sqrt(dot(vector, vector));
  if (norm === 0) return undefined;
  return rarities ? vector.map((score) => score / norm) : vector;
}

/** A tag is found in any letter case, and an exact match comes first. */
export function columnFinder(tags: readonly string[]): Vocabulary['columnOf'] {
  const columns = new Map<string, number>();
  tags.forEach((tag, column) => columns.set(tag.toLowerCase(), column));
  tags.forEach((tag, column) => columns.set(tag, column));
  return (tag) => columns.get(tag) ?? columns.get(tag.toLowerCase());
}

/** The inverse document frequencies that TF-IDF vectors were made with. */
export function raritiesOf(vectors: Float32Array, width: number, movieCount: number): Float64Array {
  const counts = new Float64Array(width);
  for (let row = 0; row < vectors.length; row += width) {
    for (let column = 0; column < width; column++)
      if (vectors[row + column] !== 0) counts[column]++;
  }
  return counts.map((count) => Math.log1p(movieCount / Math.max(count, 1)));
}
