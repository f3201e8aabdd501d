import { NO_INDEX, type RankTable } from '../../kernels/index.js';
import type { Scored } from '../best-scores.js';

export type UserOrder = (a: Scored, b: Scored) => number;

/** One movie's leaders, as they were when it was taken. */
export interface LeaderRow {
  readonly users: readonly Scored[];
  /** Nobody outside the row is above it. Undefined where the row holds everyone. */
  readonly floor: Scored | undefined;
  /** The best of some of its users and of `others`; undefined if it does not reach far enough down to know them. */
  best(count: number, kept: Scored[], others: Scored[]): Scored[] | undefined;
}

/**
 * Each movie's most similar users. A row holds every user down to its floor, so it stays exact when
 * users leave it; it only gets shorter.
 */
export class Leaderboard {
  /** Undefined where the row holds everyone. */
  private readonly floors: (Scored | undefined)[] = [];

  constructor(
    private readonly table: RankTable,
    private readonly order: UserOrder,
    hasCutRows = false,
  ) {
    const { length, indexes, scores } = table;
    for (let start = 0; start < indexes.length; start += length) {
      let last = start + length - 1;
      while (hasCutRows && last > start && indexes[last] === NO_INDEX) last--;
      const index = indexes[last];
      this.floors.push(index === NO_INDEX ? undefined : { index, score: scores[last] });
    }
  }

  rowOf(row: number): LeaderRow {
    const { order } = this;
    const floor = this.floors[row];
    return {
      users: readRow(this.table, row),
      floor,
      best(count, kept, others) {
        const best = merged(kept, others, floor, order).slice(0, count);
        return best.length === count || !floor ? best : undefined;
      },
    };
  }

  /** Replaces the users that `keeps` refuses with `others`, who must be the best of those users. */
  replace(row: number, keeps: (user: number) => boolean, others: Scored[]): void {
    const { length, indexes, scores } = this.table;
    const kept = readRow(this.table, row).filter(({ index }) => keeps(index));
    const best = merged(kept, others, this.floors[row], this.order).slice(0, length);
    for (let place = 0; place < length; place++) {
      indexes[row * length + place] = place < best.length ? best[place].index : NO_INDEX;
      scores[row * length + place] = place < best.length ? best[place].score : -Infinity;
    }
    if (best.length === length) this.floors[row] = best[length - 1];
  }
}

function merged(
  kept: Scored[],
  others: Scored[],
  floor: Scored | undefined,
  order: UserOrder,
): Scored[] {
  const entering = others.filter((other) => !floor || order(other, floor) <= 0);
  return entering.length === 0 ? kept : [...kept, ...entering].sort(order);
}

export function readRow({ length, indexes, scores }: RankTable, row: number): Scored[] {
  const entries: Scored[] = [];
  for (let at = row * length, end = at + length; at < end && indexes[at] !== NO_INDEX; at++)
    entries.push({ index: indexes[at], score: scores[at] });
  return entries;
}
