import { run } from './addon.js';

/** What `describeFacts` writes at the end of a row, in order. It leaves the total to its caller. */
export const FACTS = [
  'constant',
  'total',
  'fame',
  'fame apart',
  'rating',
  'years apart',
  'age',
  'recent',
  'lately',
  'this year',
  'length',
  'usual fame',
  'latest fame',
  'in a visit',
  'silence',
  'behind',
] as const;

/** A movie's fame, rating and year (NaN if unknown), padded so that they take one read from memory. */
export const RECORD = 4;

export interface FactsJob {
  readonly candidates: Uint32Array;
  /** By movie. */
  readonly records: Float32Array;
  /** The trend, if there is one: each movie's first day, or 0, and its three faded counts. */
  readonly firstDays?: Uint32Array;
  readonly counts?: Float64Array;
  /** The day, the person's usual year and usual fame, and then the last six facts. */
  readonly person: Float32Array;
  readonly width: number;
  readonly features: Float32Array;
}

/** Years apart are under a square root and the age under a fourth root. A count n becomes ln(1 + n). */
export function describeFacts(job: FactsJob): void {
  run('describeFacts', job);
}
