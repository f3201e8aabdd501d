import { sumRows } from '../../../kernels/index.js';
import type { Graph } from '../../../models/audience/graph.js';
import { leadersOf } from '../../../models/audience/sweep-users.js';
import {
  NeighbourIndex,
  type TrainedNeighbourIndex,
} from '../../../models/audience/neighbour-index.js';
import { drawSample } from '../../../common/random.js';
import { type PointSource, withProfile } from './neighbour-points.js';

const K = 10;
const QUERIES_PER_SAMPLE = 200;
const TARGET_RECALL = 0.98;
/** Lower, or the chance of one sample after another would only ever widen the search. */
const KEPT_RECALL = 0.96;
const MIN_WIDTH = 32;
const MAX_WIDTH = 4096;
const BELOW_ANY_COSINE = -2;

/**
 * Doubles the search width (HNSW's `ef`, stored as `spread`) until recall@10 is met, and measures recall on a
 * second sample. A graph that was only extended keeps its `earlier` width while that still does.
 */
export async function tuneSearchWidth(
  shape: Omit<TrainedNeighbourIndex, 'spread'>,
  graph: Graph,
  source: PointSource,
  earlier?: number,
): Promise<{ spread: number; recall: number }> {
  let spread = earlier ?? MIN_WIDTH;
  const index = (): NeighbourIndex => new NeighbourIndex({ ...shape, spread }, graph);
  const recall = earlier ? await recallOf(index(), await drawQueries(source, 1)) : 0;
  if (recall >= KEPT_RECALL) return { spread, recall };
  const queries = await drawQueries(source, 2);
  const [tuning, test] = [queries.slice(0, queries.length / 2), queries.slice(queries.length / 2)];
  while (spread < MAX_WIDTH && (await recallOf(index(), tuning)) < TARGET_RECALL) spread *= 2;
  return { spread, recall: await recallOf(index(), test) };
}

interface Query {
  readonly self: number;
  readonly direction: Float64Array;
  /** The exact top 10, and any that tie with the tenth, with their similarities. */
  readonly best: ReadonlyMap<number, number>;
}

/** Samples of queries in one list, since one sweep finds the exact answers to all. */
async function drawQueries(
  { profiles, width, random, threads }: PointSource,
  samples: number,
): Promise<Query[]> {
  const { vectors, likes, norms } = profiles;
  const sampled = Array.from({ length: samples }).flatMap(() => [
    ...drawSample(withProfile(profiles), QUERIES_PER_SAMPLE, random),
  ]);
  const directions = sampled.map((self) => {
    const liked = likes.columns.subarray(likes.starts[self], likes.ends[self]);
    return sumRows(vectors, width, liked).map((sum) => sum / norms[self]);
  });
  const exact = await leadersOf(profiles, directions, 10 * K, threads);
  return sampled.map((self, at) => {
    const others = exact[at].filter(({ index }) => index !== self);
    const tenth = others.slice(0, K).at(-1)?.score ?? 0;
    const best = others.filter(({ score }) => score >= tenth);
    return {
      self,
      direction: directions[at],
      best: new Map(best.map((one) => [one.index, one.score])),
    };
  });
}

/** Recall@10. A neighbour that ties with the tenth counts as a hit. */
async function recallOf(index: NeighbourIndex, queries: readonly Query[]): Promise<number> {
  let hits = 0;
  let relevant = 0;
  for (const { self, direction, best } of queries) {
    const nearest = await index.nearest(direction, K, self, (some) =>
      Array.from(some, (other) => best.get(other) ?? BELOW_ANY_COSINE),
    );
    hits += nearest.filter(({ index }) => best.has(index)).length;
    relevant += Math.min(best.size, K);
  }
  return relevant > 0 ? hits / relevant : 1;
}
