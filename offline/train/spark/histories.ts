import { lowerBound } from '../../../common/lower-bound.js';
import type { PackedRows } from '../../../models/arrays.js';
import type { RatingMatrix } from '../../../models/ratings/ratings.js';
import { ArrayFile } from '../../../models/store/array-file.js';
import type { Spark } from '../../engines/spark/session.js';
import { pass } from './pass.js';

const RATINGS_PER_BLOCK = 1_000_000;

interface HistoryRow {
  readonly movies: readonly number[];
  readonly ratings: readonly (number | null)[];
  readonly kinds: readonly number[];
  readonly times: readonly number[];
  readonly ranks: readonly number[];
}

type HistoryBlock = RatingMatrix & Record<'times' | 'ranks', Uint32Array> & { kinds: Uint16Array };

/** Ratings whose movie indexes are in memory, and whose other columns are on disk. */
export interface SpilledRatings extends PackedRows {
  readonly values: ArrayFile;
  readonly times: ArrayFile | null;
  readonly ranks: ArrayFile | null;
  readonly kinds?: ArrayFile;
}

/** Streams all ratings from the cluster into the model's files, user by user. */
export async function spillHistories(
  spark: Spark,
  folder: string,
  { users, ratings }: { users: number; ratings: number },
  has: { times: boolean; ranks: boolean; kinds: boolean },
): Promise<SpilledRatings> {
  const [offsets, columns] = [new Uint32Array(users + 1), new Uint32Array(ratings)];
  const values = new ArrayFile(folder, 'f32');
  const [times, ranks] = [has.times, has.ranks].map((is) =>
    is ? new ArrayFile(folder, 'u32') : null,
  );
  const kinds = has.kinds ? new ArrayFile(folder, 'u16') : undefined;
  let user = 0;
  await spark.stream(pass('histories', { seed: 0, share: 1 }), async (lines) => {
    const block = blockOf(lines.map((line) => JSON.parse(line) as HistoryRow));
    const first = offsets[user];
    columns.set(block.columns, first);
    for (const end of block.offsets.subarray(1)) offsets[++user] = first + end;
    await Promise.all([
      values.append(block.values),
      times?.append(block.times),
      ranks?.append(block.ranks),
      kinds?.append(block.kinds),
    ]);
  });
  if (user !== users || offsets[user] !== ratings) {
    throw new Error('The ratings changed while Spark was reading them. Train again.');
  }
  return { offsets, columns, values, times, ranks, ...(kinds && { kinds }) };
}

export async function scanSpilled(
  { offsets, columns, values, times, ranks, kinds }: SpilledRatings,
  visit: (block: RatingMatrix) => void | Promise<void>,
): Promise<void> {
  for (let first = 0, last; first + 1 < offsets.length; first = last) {
    const start = offsets[first];
    last = lowerBound(offsets.length - 1, (user) => offsets[user] < start + RATINGS_PER_BLOCK);
    const size = offsets[last] - start;
    await visit({
      offsets: offsets.subarray(first, last + 1).map((offset) => offset - start),
      columns: columns.subarray(start, start + size),
      values: await values.read(new Float32Array(size), start),
      times: times && (await times.read(new Uint32Array(size), start)),
      ranks: ranks && (await ranks.read(new Uint32Array(size), start)),
      kinds: kinds && (await kinds.read(new Uint16Array(size), start)),
    });
  }
}

/** The ratings of about this share of the users. */
export async function sampleHistories(
  spark: Spark,
  share: number,
  seed: number,
): Promise<HistoryBlock> {
  return blockOf(await spark.rows<HistoryRow>(pass('histories', { seed, share })));
}

function blockOf(rows: readonly HistoryRow[]): HistoryBlock {
  const offsets = new Uint32Array(rows.length + 1);
  rows.forEach(({ movies }, user) => (offsets[user + 1] = offsets[user] + movies.length));
  const size = offsets[rows.length];
  const [columns, times, ranks] = [0, 1, 2].map(() => new Uint32Array(size));
  const [values, kinds] = [new Float32Array(size), new Uint16Array(size)];
  rows.forEach((row, user) => {
    columns.set(row.movies, offsets[user]);
    values.set(
      row.ratings.map((stars) => stars ?? NaN),
      offsets[user],
    );
    kinds.set(row.kinds, offsets[user]);
    times.set(row.times, offsets[user]);
    ranks.set(row.ranks, offsets[user]);
  });
  return { offsets, columns, values, times, ranks, kinds };
}
