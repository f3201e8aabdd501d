import { run, start } from './addon.js';

/**
 * The best rows by clamp(constant + offset + query·row, low, high), exactly; ties go to the lower
 * label. The search stops once no remaining row can enter, so long rows should come first.
 */
export interface ScoreSearch {
  readonly stride: number;
  readonly factors: Float32Array;
  readonly labels: Uint32Array;
  readonly norms: Float32Array;
  /** The greatest norm from each row on. */
  readonly remainingNorms: Float32Array;
  readonly offsets: Float64Array;
  /** The greatest offset from each row on. */
  readonly remainingOffsets: Float64Array;
  readonly query: Float32Array;
  readonly constant: number;
  readonly low: number;
  readonly high: number;
  /** Non-zero for each label that may be chosen. */
  readonly allowed: Uint8Array | undefined;
  /** Labels, ascending. */
  readonly excluded: Uint32Array;
  /** These two are written best first. Their length is how many are wanted. */
  readonly outLabels: Uint32Array;
  readonly outScores: Float64Array;
}

/** Returns how many it found. */
export function topScores(search: ScoreSearch): number {
  return run('topScores', search);
}

export interface Selection {
  /** How many scores qualify. */
  readonly total: number;
  /** The best of them first, with ties to the lower index. */
  readonly indexes: Uint32Array;
}

/** The `count` best scores of at least `least`. A score of −Infinity never qualifies. */
export async function selectTop(
  scores: Float32Array,
  count: number,
  least = -Infinity,
): Promise<Selection> {
  const out = new Uint32Array(Math.min(count, scores.length));
  const total = await start('selectTop', { scores, out, least });
  return { total, indexes: out.subarray(0, total) };
}
