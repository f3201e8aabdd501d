import { selectTop } from '../../kernels/index.js';
import { compareIds, type IdIndex } from '../ids.js';
import type { Histogram } from './histogram.js';

/** The best users of a search, best first. */
export interface Matches {
  /** How many users qualify in all. */
  readonly total: number;
  readonly users: Uint32Array;
  readonly similarities: Float32Array;
  /** Of all who qualify, if it was asked for. */
  readonly histogram?: Histogram;
}

export async function bestMatches(
  similarities: Float32Array,
  ids: IdIndex,
  count: number,
  least?: number,
): Promise<Matches> {
  // Rounded as the similarities are, so that one exactly on the bound passes.
  const { total, indexes } = await selectTop(similarities, count, least && Math.fround(least));
  const needsReordering = similarities.length > ids.sortedCount && indexes.length > 0;
  const users = needsReordering ? tiesById(indexes, similarities, ids) : indexes;
  const found = new Float32Array(users.length);
  for (let place = 0; place < users.length; place++) found[place] = similarities[users[place]];
  return { total, users, similarities: found };
}

/** The kernel breaks ties by index, and users who came after training are not numbered by id. */
function tiesById(best: Uint32Array, similarities: Float32Array, ids: IdIndex): Uint32Array {
  const last = best[best.length - 1];
  const users = Array.from(best);
  for (let user = Math.max(last + 1, ids.sortedCount); user < similarities.length; user++) {
    if (similarities[user] === similarities[last]) users.push(user);
  }
  users.sort((a, b) => similarities[b] - similarities[a] || compareIds(ids.idAt(a), ids.idAt(b)));
  return new Uint32Array(users.slice(0, best.length));
}
