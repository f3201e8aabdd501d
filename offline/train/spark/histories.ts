import { lowerBound } from '../../../common/lower-bound.js';
import type { PackedRows } from '../../../models/arrays.js';
import type { RatingMatrix } from '../../../models/ratings/ratings.js';
import { ArrayFile } from '../../../models/store/array-file.js';
import type { Spark } from '../../engines/spark/session.js';
import { pass } from './pass.js';

const RATINGS_PER_BLOCK = 1_000_000;

interface HistoryRow {
  readonly movies: readonly number[];
  readonly ratings: readonly number[];
  readonly times: readonly number[];
}

type HistoryBlock = RatingMatrix & { readonly times: Uint32Array };

/** Only each rating's movie is kept in memory. */
export interface SpilledRatings extends PackedRows {
  readonly values: ArrayFile;
  readonly times: ArrayFile | null;
}

/** Brings all ratings here once, in the order of the users, into the model's files. */
export async function spillHistories(
  spark: Spark,
  folder: string,
  { users, ratings, hasTimes }: { users: number; ratings: number; hasTimes: boolean },
): Promise<SpilledRatings> {
  const [offsets, columns] = [new Uint32Array(users + 1), new Uint32Array(ratings)];
  const [values, times] = [
    new ArrayFile(folder, 'f32'),
    hasTimes ? new ArrayFile(folder, 'u32') : null,
  ];
  let user = 0;
  await spark.stream(pass('histories', { seed: 0, share: 1 }), async (lines) => {
    const block = blockOf(lines.map((line) => JSON.parse(line) as HistoryRow));
    const first = offsets[user];
    columns.set(block.columns, first);
    for (const end of block.offsets.subarray(1)) offsets[++user] = first + end;
    await Promise.all([values.append(block.values), times?.append(block.times)]);
  });
  if (user !== users || offsets[user] !== ratings) {
    throw new Error('The ratings changed while Spark was reading them. Train again.');
  }
  return { offsets, columns, values, times };
}

export async function scanSpilled(
  { offsets, columns, values, times }: SpilledRatings,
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
  const [columns, values, times] = [
    new Uint32Array(size),
    new Float32Array(size),
    new Uint32Array(size),
  ];
  rows.forEach((row, user) => {
    columns.set(row.movies, offsets[user]);
    values.set(row.ratings, offsets[user]);
    times.set(row.times, offsets[user]);
  });
  return { offsets, columns, values, times };
}
