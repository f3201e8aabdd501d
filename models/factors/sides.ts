import { type HalfStep, packedRows, transposeRows } from '../../kernels/index.js';

/** From this many entries on, a factorisation saves time by starting on a sample. */
export const LARGE_DATA = 3_000_000;
/** A sample has about so many entries, and no less than this share of the users. */
const SAMPLE = { entries: 1_200_000, leastShare: 1 / 16 };

export type Entries = Pick<HalfStep, 'rows' | 'values'>;

export interface BothWays {
  readonly byUser: Entries;
  readonly byMovie: Entries;
}

export function bothWays(byUser: Entries, movieCount: number, threads: number): BothWays {
  const byMovie = transposeRows(byUser.rows, byUser.values, movieCount, threads);
  return {
    byUser,
    byMovie: { rows: packedRows(byMovie), values: byUser.values && byMovie.weights },
  };
}

/** Evenly spaced users. */
export function sampleOf({ rows: { starts, ends, columns }, values }: Entries): Entries {
  const step = Math.ceil(Math.min(columns.length / SAMPLE.entries, 1 / SAMPLE.leastShare));
  const isDrawn = (_: number, user: number): boolean => user % step === 0;
  return { rows: { starts: starts.filter(isDrawn), ends: ends.filter(isDrawn), columns }, values };
}
