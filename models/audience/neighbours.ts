import { dotRows, type Profiles, similarities } from '../../kernels/index.js';
import type { Scored } from '../best-scores.js';
import type { NeighbourIndex } from './neighbour-index.js';
import type { TagVectors } from './tag-vectors.js';

export function nearestUsers(
  index: NeighbourIndex,
  profiles: Profiles,
  user: number,
  direction: Float64Array,
  count: number,
): Promise<Scored[]> {
  return index.nearest(direction, count, user, (users) =>
    similarities(profiles, direction, 1, users),
  );
}

/** Both `row` and the results are rows of the tag vectors. */
export function nearestRows(
  index: NeighbourIndex,
  tagVectors: TagVectors,
  row: number,
  count: number,
): Promise<Scored[]> {
  const { vectors, norms } = tagVectors.trained;
  const direction = tagVectors.rowDirection(row);
  return index.nearest(direction, count, row, (rows) =>
    dotRows(vectors, direction, rows).map((product, i) => Math.fround(product / norms[rows[i]])),
  );
}
