import { type Profiles, selectTop, similarities, sumRows } from '../../../kernels/index.js';
import {
  NeighbourIndex,
  type TrainedNeighbourIndex,
} from '../../../models/audience/neighbour-index.js';
import { drawSample, type Random, seededRandom } from '../../../common/random.js';
import { GraphBuild } from './graph-build.js';
import { neighbourPoints, withProfile } from './neighbour-points.js';
import type { TrainSettings } from '../settings.js';

const TOP = 10;
const PROBES = 200;
const WANTED_RECALL = 0.98;
const LEAST_SPREAD = 32;
const MOST_SPREAD = 4096;

export interface PendingIndex {
  /** Waits for the graph, widens the search until it finds enough, and measures the recall. */
  finish(
    advance: (share: number) => void,
  ): Promise<{ index: TrainedNeighbourIndex; recall: number }>;
  cancel(): Promise<void>;
}

/** Starts to index these profiles, into a graph at `file`. */
export async function startNeighbourIndex(
  profiles: Profiles,
  width: number,
  file: string,
  { seed, threads }: TrainSettings,
): Promise<PendingIndex> {
  const random = seededRandom(seed);
  const { points, ...shape } = await neighbourPoints(profiles, width, random, threads);
  const build = new GraphBuild({ points, dimensions: shape.dimensions, seed, file });
  return {
    cancel: () => build.cancel(),
    async finish(advance) {
      const graph = await build.finished(advance);
      let index = { ...shape, spread: LEAST_SPREAD };
      const tuning = await drawProbes(profiles, width, random, threads);
      while (
        index.spread < MOST_SPREAD &&
        (await recallOf(new NeighbourIndex(index, graph), tuning)) < WANTED_RECALL
      ) {
        index = { ...shape, spread: 2 * index.spread };
      }
      const fresh = await drawProbes(profiles, width, random, threads);
      return { index, recall: await recallOf(new NeighbourIndex(index, graph), fresh) };
    },
  };
}

interface Probe {
  readonly self: number;
  readonly direction: Float64Array;
  /** Everyone's exact similarity, and the best of the others. */
  readonly scores: Float32Array;
  readonly best: Uint32Array;
}

async function drawProbes(
  profiles: Profiles,
  width: number,
  random: Random,
  threads: number,
): Promise<Probe[]> {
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
