import { type HalfStep, packedRows, transposeRows } from '../../kernels/index.js';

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

/** One user in every `step`. */
export function sampleOf(
  { rows: { starts, ends, columns }, values }: Entries,
  step: number,
): Entries {
  const isDrawn = (_: number, user: number): boolean => user % step === 0;
  return { rows: { starts: starts.filter(isDrawn), ends: ends.filter(isDrawn), columns }, values };
}
