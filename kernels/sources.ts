import { largeBuffer, run } from './addon.js';
import { pooled } from './pooled.js';
import { NO_INDEX } from './shapes.js';

/** A history is weighted in this many ways at once. They share a SIMD vector, so they cost as much as one. */
export const WEIGHTINGS = 4;

/** Sparse rows that lie end to end, with a weight beside each column. */
export interface WeightedTable {
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly weights: Float32Array;
}

/** Where `spread` leaves its sums. Only the movies that it reaches get a slot. */
export interface Workspace {
  /** By movie; `NO_INDEX` for one that has no slot. */
  readonly slotOf: Uint32Array;
  /** By slot. */
  readonly movies: Uint32Array;
  /** The first slot that is not of a seen movie, and the number of slots in use. */
  readonly extent: Uint32Array;
  /** By channel, slot and weighting. */
  readonly sums: Float32Array;
  /** By channel and weighting: the greatest absolute value of an unseen movie's sum. */
  readonly maxima: Float32Array;
  /** By slot: the weighted sum of all channels and weightings, each scaled to length 1. */
  readonly totals: Float32Array;
}

export function workspaceFor(movieCount: number, channels: number): Workspace {
  const capacity = movieCount + 1;
  return {
    slotOf: new Uint32Array(movieCount).fill(NO_INDEX),
    movies: new Uint32Array(capacity),
    extent: new Uint32Array(2),
    sums: new Float32Array(largeBuffer(4 * channels * capacity * WEIGHTINGS)),
    maxima: new Float32Array(channels * WEIGHTINGS),
    totals: new Float32Array(capacity),
  };
}

/** Movies, with `WEIGHTINGS` weights for each. */
export interface WeightedHistory {
  readonly movies: Uint32Array;
  readonly weights: Float32Array;
}

export interface Spread extends WeightedHistory {
  readonly workspace: Workspace;
  /** Several tables of a row per movie, one after the other. */
  readonly tables: WeightedTable;
  /**
   * Three numbers for each channel: its table; how many rows it adds up; and `NO_INDEX` for the first
   * rows of the history, or an earlier channel, for a second hop from that channel's best movies.
   */
  readonly plan: Uint32Array;
  /** By channel and weighting, for `totals`. */
  readonly pickWeights: Float32Array;
  readonly seen: Uint32Array;
  /** Movies that get a slot even if nothing leads to them. */
  readonly extra: Uint32Array;
}

/** Adds up the weighted rows of each channel. */
export function spread(job: Spread): void {
  run('spread', job);
}

/** The unseen movies with the best `totals`, best first, with ties to the lower movie. */
export function pickCandidates(
  workspace: Workspace,
  count: number,
  allowed?: Uint8Array,
): Uint32Array {
  const out = pooled(Uint32Array, count);
  return out.subarray(0, run('pickCandidates', { workspace, allowed, out }));
}

/** A vector for each movie, and a square matrix that turns a mean of them into a query. */
export interface Embedding {
  readonly stride: number;
  readonly vectors: Float32Array;
  readonly transform: Float32Array;
}

/** Writes a query for each weighting: (Σ weight · vector / Σ |weight|) · transform. */
export function projectHistory(
  { stride, vectors, transform }: Embedding,
  { movies, weights }: WeightedHistory,
  out: Float32Array,
): void {
  run('projectHistory', { stride, vectors, transform, movies, weights, out });
}

/** Writes each row's product with each weighting's query. */
export function dotQueries(
  { stride, vectors }: Embedding,
  queries: Float32Array,
  rows: Uint32Array,
  out: Float32Array,
): void {
  run('dotQueries', { stride, vectors, queries, rows, out });
}

/**
 * A candidate's scores s are its sums in the workspace, then those of `dense`, then zeros. Its row of
 * `out` has each s · share, then each ±ln(1 + |s · scale|), and then its features, with 0 for NaN.
 */
export interface Description {
  readonly workspace: Workspace;
  readonly candidates: Uint32Array;
  /** By channel, candidate and weighting. */
  readonly dense: Float32Array;
  /** These two have one length, which is a multiple of 16. */
  readonly shares: Float32Array;
  readonly scales: Float32Array;
  /** A row of `featureStride` values for each feature, which starts with one for each candidate. */
  readonly features: Float32Array;
  readonly featureStride: number;
  readonly width: number;
  readonly out: Float32Array;
}

export function describeCandidates(job: Description): void {
  run('describeCandidates', job);
}

/** Replaces each x with ln(1 + x), in a fraction of the time of `Math.log`. */
export function log1pInPlace(values: Float32Array): void {
  run('log1pInPlace', { values });
}
