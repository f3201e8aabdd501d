import type { IdIndex } from './ids.js';

export interface Scored {
  readonly index: number;
  readonly score: number;
}

export function byScore(a: Scored, b: Scored): number {
  return b.score - a.score || a.index - b.index;
}

/** The `count` best scores above `floor`, with ties to the lower index. */
export function bestScores(
  scores: Float32Array | Float64Array,
  count: number,
  floor = -Infinity,
  admits: (index: number) => boolean = () => true,
): Scored[] {
  const best: Scored[] = [];
  let cut = count > 0 ? floor : Infinity;
  for (let index = 0; index < scores.length; index++) {
    const score = scores[index];
    if (!(score > cut) || !admits(index)) continue;
    // Sorting only when the buffer has doubled keeps the whole pass linear.
    if (best.push({ index, score }) === 2 * count) {
      best.sort(byScore).length = count;
      cut = best[count - 1].score;
    }
  }
  return best.sort(byScore).slice(0, count);
}

/** The positions of the best few finite scores, best first. For a few, it is quicker than a sort. */
export function fewBest(scores: Float32Array | Float64Array, count: number): number[] {
  const best: number[] = [];
  let cut = count > 0 ? -Infinity : Infinity;
  for (let index = 0; index < scores.length; index++) {
    const score = scores[index];
    if (!(score > cut)) continue;
    let place = Math.min(best.length, count - 1);
    for (; place > 0 && scores[best[place - 1]] < score; place--) best[place] = best[place - 1];
    best[place] = index;
    if (best.length === count) cut = scores[best[count - 1]];
  }
  return best;
}

/** Ties go to the lower id, also among those that came after training. */
export function byScoreAndId(ids: IdIndex): (a: Scored, b: Scored) => number {
  return (a, b) => b.score - a.score || ids.compare(a.index, b.index);
}

/** As `bestScores`, with ties to the lower id. So the order in which ids arrived changes nothing. */
export function bestById(
  ids: IdIndex,
  scores: Float64Array,
  count: number,
  floor = -Infinity,
  admits: (index: number) => boolean = () => true,
): Scored[] {
  const trained = bestScores(scores.subarray(0, ids.sortedCount), count, floor, admits);
  const order = ids.addedInOrder();
  if (order.length === 0) return trained;
  const inOrder = new Float64Array(order.length);
  for (let at = 0; at < order.length; at++) inOrder[at] = scores[order[at]];
  const added = bestScores(inOrder, count, floor, (at) => admits(order[at])).map(
    ({ index, score }) => ({ index: order[index], score }),
  );
  return [...trained, ...added].sort(byScoreAndId(ids)).slice(0, count);
}
