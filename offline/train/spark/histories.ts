import type { RatingMatrix } from '../../../models/ratings/ratings.js';
import type { Spark } from '../../engines/spark/session.js';
import { pass } from './pass.js';

const RATINGS_PER_BLOCK = 1_000_000;

interface HistoryRow {
  readonly movies: readonly number[];
  readonly ratings: readonly number[];
  readonly times: readonly number[];
}

export type HistoryBlock = RatingMatrix & { readonly times: Uint32Array };

/** Brings all users' ratings here in the order of the users, a block at a time. */
export async function streamHistories(
  spark: Spark,
  take: (block: HistoryBlock) => Promise<void>,
): Promise<void> {
  const waiting: HistoryRow[] = [];
  let size = 0;
  await spark.stream(pass('histories', { seed: 0, share: 1 }), async (lines) => {
    for (const line of lines) {
      const row = JSON.parse(line) as HistoryRow;
      waiting.push(row);
      size += row.movies.length;
      if (size < RATINGS_PER_BLOCK) continue;
      await take(blockOf(waiting.splice(0)));
      size = 0;
    }
  });
  if (waiting.length > 0) await take(blockOf(waiting));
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
