import type { HierarchicalNSW } from 'hnswlib-node';
import { selectTop, similarities, sumRows } from '../../../kernels/index.js';
import {
  NeighbourIndex,
  type TrainedNeighbourIndex,
} from '../../../models/audience/neighbour-index.js';
import { drawSample } from '../../../common/random.js';
import { type PointSource, withProfile } from './neighbour-points.js';

const TOP = 10;
const PROBES = 200;
const WANTED_RECALL = 0.98;
const LEAST_SPREAD = 32;
const MOST_SPREAD = 4096;

/** Widens the search until it finds enough, and measures its recall on a fresh sample. */
export async function tuneSearchWidth(
  shape: Omit<TrainedNeighbourIndex, 'spread'>,
  graph: HierarchicalNSW,
  source: PointSource,
): Promise<{ spread: number; recall: number }> {
  let spread = LEAST_SPREAD;
  const index = (): NeighbourIndex => new NeighbourIndex({ ...shape, spread }, graph);
  const tuning = await drawProbes(source);
  while (spread < MOST_SPREAD && (await recallOf(index(), tuning)) < WANTED_RECALL) spread *= 2;
  return { spread, recall: await recallOf(index(), await drawProbes(source)) };
}

interface Probe {
  readonly self: number;
  readonly direction: Float64Array;
  /** Everyone's exact similarity, and the best of the others. */
  readonly scores: Float32Array;
  readonly best: Uint32Array;
}

async function drawProbes({ profiles, width, random, threads }: PointSource): Promise<Probe[]> {
  const { vectors, likes, norms } = profiles;
  const probes: Probe[] = [];
  for (const self of drawSample(withProfile(profiles), PROBES, random)) {
    const liked = likes.columns.subarray(likes.starts[self], likes.ends[self]);
    const direction = sumRows(vectors, width, liked).map((sum) => sum / norms[self]);
    const scores = await similarities(profiles, direction, threads);
    scores[self] = -Infinity;
    probes.push({ self, direction, scores, best: (await selectTop(scores, TOP)).indexes });
  }
  return probes;
}

/** The share of the true top 10 that is found. One who ties with the tenth counts as found. */
async function recallOf(index: NeighbourIndex, probes: readonly Probe[]): Promise<number> {
  let found = 0;
  let wanted = 0;
  for (const { self, direction, scores, best } of probes) {
    const nearest = await index.nearest(direction, TOP, self, (some) =>
      Array.from(some, (i) => scores[i]),
    );
    found += nearest.filter(({ score }) => score >= scores[best[best.length - 1]]).length;
    wanted += best.length;
  }
  return wanted > 0 ? found / wanted : 1;
}
