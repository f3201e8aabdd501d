import { z } from 'zod';
import { dotRows, type Profiles, similarities } from '../../kernels/index.js';
import { packedRow, range } from '../arrays.js';
import { byScore, type Scored } from '../best-scores.js';
import { f32, packed, part, type Part, type StoredOf } from '../store/part.js';
import type { Graph } from './graph.js';

/** An HNSW graph over directions that PCA has shortened. The graph itself is a file of its own. */
export const userIndexPart = part({
  name: 'userIndex',
  version: 1,
  schema: z.object({
    dimensions: z.int(),
    /** `dimensions` rows, each as wide as a tag vector. */
    projection: f32,
    /** Who stands at each point. Equal vectors share one: HNSW copes badly with twins. */
    members: packed,
    /** How many points to fetch for a top 10, as tuned for recall. */
    spread: z.int(),
  }),
});
export const movieIndexPart = { ...userIndexPart, name: 'movieIndex' };

export type TrainedNeighbourIndex = StoredOf<typeof userIndexPart>;

export const graphFileOf = ({ name }: Part): string => `${name}.hnsw`;

/** The exact similarity of each candidate to the query. */
export type Rescore = (candidates: Uint32Array) => Promise<ArrayLike<number>> | ArrayLike<number>;

/** Approximate nearest neighbours: the graph proposes, and exact similarities decide. */
export class NeighbourIndex {
  constructor(
    private readonly trained: TrainedNeighbourIndex,
    private readonly graph: Graph,
  ) {}

  /** The `count` profiles most like `direction`, but for `self`. */
  nearestProfiles(
    profiles: Profiles,
    direction: Float64Array,
    count: number,
    self: number,
  ): Promise<Scored[]> {
    return this.nearest(direction, count, self, (some) =>
      similarities(profiles, direction, 1, some),
    );
  }

  async nearest(
    direction: Float64Array,
    count: number,
    self: number,
    rescore: Rescore,
  ): Promise<Scored[]> {
    const { members, spread } = this.trained;
    // Those who have lost their profile are still in the graph, so the search may have to widen.
    for (let reach = count; ; reach *= 4) {
      const found: number[] = [];
      for (const point of this.nearestPoints(direction, spread + 4 * Math.max(reach - 10, 0))) {
        // Twins tie, and ties go to the lower index, so the rest of them could never be chosen.
        for (const member of packedRow(members, point).subarray(0, reach + 1)) {
          if (member !== self) found.push(member);
        }
      }
      const scores = await rescore(Uint32Array.from(found));
      const best = found
        .map((index, i) => ({ index, score: scores[i] }))
        .filter(({ score }) => score > -Infinity);
      if (best.length >= count || reach >= members.columns.length + 10)
        return best.sort(byScore).slice(0, count);
    }
  }

  private nearestPoints(direction: Float64Array, count: number): Iterable<number> {
    const { projection, dimensions } = this.trained;
    const { size } = this.graph;
    if (count >= size) return range(size);
    return this.graph.nearest(
      new Float32Array(dotRows(projection, direction, range(dimensions))),
      count,
    );
  }
}
