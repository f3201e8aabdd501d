import { z } from 'zod';
import { lowerBound } from '../../common/lower-bound.js';
import { packedRows, transposeRows, type WeightedTable } from '../../kernels/index.js';
import { packRows, withRoom } from '../arrays.js';
import { f32, list, packed } from '../store/part.js';

export const weightedTable = packed.extend({ weights: f32 });

/** `terms` are sorted, and `postings` has a row of movies for each. */
export const trainedTerms = z.object({ terms: list<string>(), postings: weightedTable });

export type TrainedTerms = z.output<typeof trainedTerms>;

/** Numbers of terms or of movies, with a weight beside each. */
export interface SparseVector {
  readonly columns: Uint32Array;
  readonly weights: Float32Array;
}

export const NO_TERMS: TrainedTerms = {
  terms: [],
  postings: {
    offsets: new Uint32Array(1),
    columns: new Uint32Array(),
    weights: new Float32Array(),
  },
};

export function sparseRow({ offsets, columns, weights }: WeightedTable, row: number): SparseVector {
  const [start, end] = row + 1 < offsets.length ? [offsets[row], offsets[row + 1]] : [0, 0];
  return { columns: columns.subarray(start, end), weights: weights.subarray(start, end) };
}

export function joinedRows(rows: readonly SparseVector[]): WeightedTable {
  const { offsets, columns } = packRows(rows.map((row) => row.columns));
  const weights = new Float32Array(columns.length);
  rows.forEach((row, at) => weights.set(row.weights, offsets[at]));
  return { offsets, columns, weights };
}

/** Numbers the terms of all movies, in their sorted order. */
export function termRows(
  movieCount: number,
  termsOf: (movie: number) => ReadonlyMap<string, number>,
): { terms: string[]; rows: WeightedTable } {
  const numbers = new Map<string, number>();
  const offsets = new Uint32Array(movieCount + 1);
  let [columns, weights, size] = [new Uint32Array(), new Float32Array(), 0];
  for (let movie = 0; movie < movieCount; offsets[++movie] = size) {
    const own = termsOf(movie);
    [columns, weights] = [withRoom(columns, size + own.size), withRoom(weights, size + own.size)];
    for (const [term, weight] of own) {
      let number = numbers.get(term);
      if (number === undefined) numbers.set(term, (number = numbers.size));
      columns[size] = number;
      weights[size++] = weight;
    }
  }
  const terms = [...numbers.keys()].sort();
  const places = new Uint32Array(terms.length);
  terms.forEach((term, place) => (places[numbers.get(term) ?? 0] = place));
  const sorted = columns.subarray(0, size).map((number) => places[number]);
  return { terms, rows: { offsets, columns: sorted, weights: weights.slice(0, size) } };
}

export function inverted(terms: readonly string[], rows: WeightedTable): TrainedTerms {
  return { terms, postings: transposeRows(packedRows(rows), rows.weights, terms.length, 1) };
}

/**
 * An inverted index: the trained postings, which stay in their files, and the movies that were put since.
 * On 9,742 synopses, MiniSearch took 1.7 s and 42 MB in each worker, and 21 ms for a plot against 0.4 ms.
 */
export class TermIndex {
  private readonly addedTerms: string[] = [];
  private readonly addedNumbers = new Map<string, number>();
  private readonly changedRows = new Map<number, SparseVector>();
  /** By term, and then by movie. */
  private readonly changedPostings = new Map<number, Map<number, number>>();

  constructor(readonly trained: TrainedTerms) {}

  get size(): number {
    return this.trained.terms.length + this.addedTerms.length;
  }

  get hasChanged(): boolean {
    return this.changedRows.size > 0;
  }

  termAt(number: number): string {
    const { terms } = this.trained;
    return number < terms.length ? terms[number] : this.addedTerms[number - terms.length];
  }

  numberOf(term: string): number | undefined {
    const { terms } = this.trained;
    const at = lowerBound(terms.length, (place) => terms[place] < term);
    return terms[at] === term ? at : this.addedNumbers.get(term);
  }

  /** How many movies had the term in training. */
  trainedCount(number = Infinity): number {
    const { offsets } = this.trained.postings;
    return number + 1 < offsets.length ? offsets[number + 1] - offsets[number] : 0;
  }

  /** The same, with those that were put since. One that was changed may count twice. */
  countOf(number: number): number {
    return this.trainedCount(number) + (this.changedPostings.get(number)?.size ?? 0);
  }

  changedRow(movie: number): SparseVector | undefined {
    return this.changedRows.get(movie);
  }

  put(movie: number, terms: ReadonlyMap<string, number>): void {
    for (const term of this.changedRows.get(movie)?.columns ?? [])
      this.changedPostings.get(term)?.delete(movie);
    const columns = Uint32Array.from(terms.keys(), (term) => this.numberOf(term) ?? this.add(term));
    const weights = Float32Array.from(terms.values());
    this.changedRows.set(movie, { columns, weights });
    columns.forEach((term, at) => {
      const postings = this.changedPostings.get(term) ?? new Map<number, number>();
      this.changedPostings.set(term, postings.set(movie, weights[at]));
    });
  }

  /** The movies that have a term, with its weight in each. */
  postingsOf(number: number): Map<number, number> {
    const { columns, weights } = sparseRow(this.trained.postings, number);
    const found = new Map(this.changedPostings.get(number));
    columns.forEach((movie, at) => this.changedRows.has(movie) || found.set(movie, weights[at]));
    return found;
  }

  /** Each movie's product with a query, which has a weight for each of its terms. */
  products(query: ReadonlyMap<number, number>, movieCount: number): Float32Array {
    const sums = new Float32Array(movieCount);
    const { offsets, columns, weights } = this.trained.postings;
    for (const [term, weight] of query) {
      if (term + 1 >= offsets.length) continue;
      for (let at = offsets[term], end = offsets[term + 1]; at < end; at++)
        sums[columns[at]] += weight * weights[at];
    }
    for (const movie of this.changedRows.keys()) sums[movie] = 0;
    for (const [term, weight] of query)
      this.changedPostings.get(term)?.forEach((own, movie) => (sums[movie] += weight * own));
    return sums;
  }

  private add(term: string): number {
    this.addedNumbers.set(term, this.size);
    this.addedTerms.push(term);
    return this.size - 1;
  }
}
