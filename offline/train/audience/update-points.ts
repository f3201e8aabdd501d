import { denseRow, packedRow, packRows } from '../../../models/arrays.js';
import type { Graph } from '../../../models/audience/graph.js';
import type { TrainedNeighbourIndex } from '../../../models/audience/neighbour-index.js';
import {
  distinctPoints,
  type NeighbourPoints,
  type PointSource,
  projectedPoints,
} from './neighbour-points.js';

/** A profile keeps its point while it is within this share of the way to the point's nearest neighbour. */
const MOST_DRIFT = 0.5;
/** With more of its points vacant, a graph is built anew. */
const MOST_VACANT = 1 / 3;

export interface EarlierIndex extends TrainedNeighbourIndex {
  readonly graph: Graph;
  /** For each profile, its index in the earlier model. */
  readonly earlierOwners: readonly (number | undefined)[];
}

/**
 * The points to add to an earlier graph, for the profiles that are new or have moved, and that graph's file.
 * The points that they leave stay in it to guide searches. Undefined where too many would be vacant.
 */
export async function updatePoints(
  { graph, earlierOwners, members, dimensions, projection }: EarlierIndex,
  source: PointSource,
): Promise<(NeighbourPoints & { readonly base: Uint8Array }) | undefined> {
  const { owners, all } = await projectedPoints(source, projection, dimensions);
  const pointOf = new Int32Array(members.columns.reduce((a, b) => Math.max(a, b + 1), 0)).fill(-1);
  for (let point = 0; point < graph.size; point++)
    for (const owner of packedRow(members, point)) pointOf[owner] = point;

  const stayers = Array.from({ length: graph.size }, (): number[] => []);
  let moved = 0;
  owners.forEach((owner, at) => {
    const [own, point] = [denseRow(all, dimensions, at), pointOf[earlierOwners[owner] ?? -1] ?? -1];
    const drift = point < 0 ? Infinity : graph.distance(point, own);
    // A search takes those who share a point for twins.
    const isAlone = members.offsets[point + 1] - members.offsets[point] === 1;
    if (drift === 0 || (isAlone && drift <= MOST_DRIFT ** 2 * graph.distanceToNearest(point)))
      return void stayers[point].push(owner);
    all.set(own, moved * dimensions);
    owners[moved++] = owner;
  });
  const added = distinctPoints(all, owners.subarray(0, moved), dimensions);
  const isVacant = (point: number): boolean => stayers[point].length === 0;
  const vacant = stayers.filter((_, point) => isVacant(point)).length;
  if (!(vacant <= MOST_VACANT * (graph.size + added.members.length)) || graph.size === 0)
    return undefined;
  return {
    dimensions,
    projection,
    members: packRows([...stayers, ...added.members]),
    points: added.points,
    base: graph.blurred(isVacant),
  };
}
