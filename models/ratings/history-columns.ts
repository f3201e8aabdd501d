// The one declaration of what a model keeps of each event that has made a movie seen. A history and
// the matrix of all histories both hold these columns, with one entry for each user and movie.
import { f32, u16, u32 } from '../store/part.js';

export interface HistoryColumns {
  /** The stars. Only where there are `kinds` can an entry lack them, and then it has NaN. */
  readonly values: Float32Array;
  /** Epoch seconds, 0 where unknown; null where the data has no times. */
  readonly times: Uint32Array | null;
  /** Each entry's place in its user's order, from 0 for the oldest; null where the data has no order. */
  readonly ranks: Uint32Array | null;
  /** The `KIND` of each entry. Without them, all are ratings. */
  readonly kinds?: Uint16Array | null;
}

/** Version 1 of the ratings stored neither ranks nor kinds. */
export const storedColumns = {
  values: f32,
  times: u32.nullable(),
  ranks: u32.nullable().default(null),
  kinds: u16.nullish(),
};

export type Column = NonNullable<HistoryColumns[keyof HistoryColumns]>;

export const COLUMN_NAMES = Object.keys(storedColumns) as (keyof HistoryColumns)[];

/** Does the same to each column that is there. It is spelt out because it runs for every history. */
export function mapColumns(
  { values, times, ranks, kinds }: HistoryColumns,
  change: <Kept extends Column>(column: Kept) => Kept,
): Required<HistoryColumns> {
  return {
    values: change(values),
    times: times && change(times),
    ranks: ranks && change(ranks),
    kinds: kinds ? change(kinds) : null,
  };
}

/** A new column of the entries at these positions. */
export function gather<Kept extends Column>(column: Kept, positions: ArrayLike<number>): Kept {
  const picked = column.slice(0, positions.length) as Kept;
  for (let at = 0; at < positions.length; at++) picked[at] = column[positions[at]];
  return picked;
}
