import { run } from './addon.js';
import { BYTE_LEVELS } from './byte-rows.js';
import { pooled } from './pooled.js';

/** Vectors by slot, as `writeByteRow` gives them. */
export interface Bands {
  /** Each band has `BAND_ROWS` slots, column by column. */
  readonly bands: Uint8Array;
  /** By column: 0 where every vector has 0. */
  readonly isUsed: Uint8Array;
  /** By slot: its count, or NaN if it is empty; and its place in `movies`. */
  readonly counts: Float32Array;
  readonly places: Uint32Array;
  readonly movies: Uint32Array;
}

/** A score is the product with `vector`, plus min(weight · count, most). */
export interface ShortlistQuery {
  readonly vector: Float64Array;
  readonly weight: number;
  readonly most: number;
  /** A movie must be at least `first`, must not be among the ascending `excluded`, and must have a mark in any `allowed`. */
  readonly first: number;
  readonly excluded: Uint32Array;
  readonly allowed: Uint8Array | undefined;
}

/** The best movies, with ties to the earlier place. The products add up whole numbers, so all processors agree. */
export function shortlist(
  rows: Bands,
  query: ShortlistQuery,
  count: number,
): { index: number; score: number }[] {
  const room = Math.min(count, rows.movies.length);
  const [places, scores] = [pooled(Uint32Array, room), pooled(Float32Array, room)];
  const size = run('shortlist', { rows, query, levels: BYTE_LEVELS, places, scores });
  const best = [];
  for (let at = 0; at < size; at++)
    best.push({ index: rows.movies[places[at]], score: scores[at] });
  return best;
}
