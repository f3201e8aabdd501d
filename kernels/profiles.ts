import { run, start } from './addon.js';
import { singleRow, type SparseRows } from './shapes.js';

/** A product works on 32 queries at a time, however few there are. */
const LEAST_IN_PRODUCT = 6;

/** Users, each as the sum of the vectors that they like. */
export interface Profiles {
  readonly vectors: Float32Array;
  readonly likes: SparseRows;
  /** The length of each sum. A user with 0 has no profile. */
  readonly norms: Float64Array;
}

/** The query's dot product with every row of `vectors`. */
export async function dotAllRows(
  vectors: Float32Array,
  query: Float64Array,
  threads: number,
): Promise<Float64Array> {
  const out = new Float64Array(vectors.length / query.length);
  await start('dotRows', { vectors, query, out, threads });
  return out;
}

/** `dotAllRows` for each query. Several become one matrix product, which reads the vectors once. */
export async function dotAllRowsOfEach(
  vectors: Float32Array,
  queries: readonly Float64Array[],
  threads: number,
): Promise<Float64Array[]> {
  if (queries.length < LEAST_IN_PRODUCT)
    return Promise.all(queries.map((query) => dotAllRows(vectors, query, threads)));
  const width = queries[0].length;
  const right = new Float64Array(queries.length * width);
  queries.forEach((query, at) => right.set(query, at * width));
  const out = new Float64Array((vectors.length / width) * queries.length);
  await start('multiplyDoubles', { left: vectors, right, width, out, threads });
  return queries.map((_, at) =>
    new Float64Array(vectors.length / width).map((_, row) => out[row * queries.length + at]),
  );
}

export function dotRows(
  vectors: Float32Array,
  query: Float64Array,
  rows: Uint32Array,
): Float64Array {
  const out = new Float64Array(rows.length);
  run('dotRows', { vectors, query, rows, out, threads: 1 });
  return out;
}

/** Writes one row's product with each of `rows`. In float32, it takes a third of the time of `dotRows`. */
export function dotOwnRows(
  vectors: Float32Array,
  width: number,
  own: number,
  rows: Uint32Array,
  out: Float32Array,
): void {
  run('dotOwnRows', { vectors, width, own, rows, out });
}

export function sumRows(vectors: Float32Array, width: number, rows: Uint32Array): Float64Array {
  const sums = new Float64Array(width);
  const norms = new Float64Array(1);
  run('sumRows', { vectors, width, groups: singleRow(rows), norms, sums, threads: 1 });
  return sums;
}

/** The length of each group's sum of rows. The sums themselves go to `sums`, if it is given. */
export async function sumNorms(
  vectors: Float32Array,
  width: number,
  groups: SparseRows,
  threads: number,
  sums?: Float64Array,
): Promise<Float64Array> {
  const norms = new Float64Array(groups.starts.length);
  await start('sumRows', { vectors, width, groups, norms, sums, threads });
  return norms;
}

/** Each user's cosine to a query of unit length; −Infinity for a user with no profile. */
export async function similarities(
  profiles: Profiles,
  query: Float64Array,
  threads: number,
  users?: Uint32Array,
  out: Float32Array = new Float32Array((users ?? profiles.norms).length),
): Promise<Float32Array> {
  await start('profileSimilarities', { ...profiles, query, users, out, threads });
  return out;
}
