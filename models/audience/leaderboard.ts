import { NO_INDEX, type RankTable } from '../../kernels/index.js';
import type { Scored } from '../best-scores.js';

export type UserOrder = (a: Scored, b: Scored) => number;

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
  ) {
    for (let end = table.length; end <= table.indexes.length; end += table.length) {
      const index = table.indexes[end - 1];
      this.floors.push(index === NO_INDEX ? undefined : { index, score: table.scores[end - 1] });
    }
  }

  /**
   * The best `count` of the row's users that `keeps` accepts, and of `others`. Undefined if the row
   * does not reach far enough down to know them.
   */
  best(
    row: number,
    count: number,
    keeps: (user: number) => boolean,
    others: Scored[],
  ): Scored[] | undefined {
    const best = this.merged(row, count, keeps, others);
    return best.length === count || !this.floors[row] ? best : undefined;
  }

  /** Replaces the users that `keeps` refuses with `others`, who must be the best of those users. */
  replace(row: number, keeps: (user: number) => boolean, others: Scored[]): void {
    const { length, indexes, scores } = this.table;
    const best = this.merged(row, length, keeps, others);
    for (let place = 0; place < length; place++) {
      indexes[row * length + place] = place < best.length ? best[place].index : NO_INDEX;
      scores[row * length + place] = place < best.length ? best[place].score : -Infinity;
    }
    if (best.length === length) this.floors[row] = best[length - 1];
  }

  private merged(
    row: number,
    count: number,
    keeps: (user: number) => boolean,
    others: Scored[],
  ): Scored[] {
    const best = readRow(this.table, row, count, keeps);
    const floor = this.floors[row];
    const entering = others.filter((other) => !floor || this.order(other, floor) <= 0);
    return entering.length === 0 ? best : [...best, ...entering].sort(this.order).slice(0, count);
  }
}

export function readRow(
  { length, indexes, scores }: RankTable,
  row: number,
  count = length,
  keeps: (index: number) => boolean = () => true,
): Scored[] {
  const entries: Scored[] = [];
  for (let at = row * length, end = at + length; at < end && entries.length < count; at++) {
    if (indexes[at] === NO_INDEX) break;
    if (keeps(indexes[at])) entries.push({ index: indexes[at], score: scores[at] });
  }
  return entries;
}
