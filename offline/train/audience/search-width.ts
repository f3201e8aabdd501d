import { sumRows } from '../../../kernels/index.js';
import type { Graph } from '../../../models/audience/graph.js';
import { leadersOf } from '../../../models/audience/sweep-users.js';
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
const BELOW_ANY_COSINE = -2;

/** Widens the search until it finds enough, and measures its recall on a fresh sample. */
export async function tuneSearchWidth(
  shape: Omit<TrainedNeighbourIndex, 'spread'>,
  graph: Graph,
  source: PointSource,
): Promise<{ spread: number; recall: number }> {
  let spread = LEAST_SPREAD;
  const index = (): NeighbourIndex => new NeighbourIndex({ ...shape, spread }, graph);
  const probes = await drawProbes(source);
  const [tuning, fresh] = [probes.slice(0, probes.length / 2), probes.slice(probes.length / 2)];
  while (spread < MOST_SPREAD && (await recallOf(index(), tuning)) < WANTED_RECALL) spread *= 2;
  return { spread, recall: await recallOf(index(), fresh) };
}

interface Probe {
  readonly self: number;
  readonly direction: Float64Array;
  /** The similarities of the true top 10, and of some who tie with the tenth. */
  readonly best: ReadonlyMap<number, number>;
}

/** Two samples, one after the other. */
async function drawProbes({ profiles, width, random, threads }: PointSource): Promise<Probe[]> {
  const { vectors, likes, norms } = profiles;
  const selves = [0, 1].flatMap(() => [...drawSample(withProfile(profiles), PROBES, random)]);
  const directions = selves.map((self) => {
    const liked = likes.columns.subarray(likes.starts[self], likes.ends[self]);
    return sumRows(vectors, width, liked).map((sum) => sum / norms[self]);
  });
  const leaders = await leadersOf(profiles, directions, 10 * TOP, threads);
  return selves.map((self, at) => {
    const others = leaders[at].filter(({ index }) => index !== self);
    const tenth = others.slice(0, TOP).at(-1)?.score ?? 0;
    const best = others.filter(({ score }) => score >= tenth);
    return {
      self,
      direction: directions[at],
      best: new Map(best.map((one) => [one.index, one.score])),
    };
  });
}

/** The share of the true top 10 that is found. One who ties with the tenth counts as found. */
async function recallOf(index: NeighbourIndex, probes: readonly Probe[]): Promise<number> {
  let found = 0;
  let wanted = 0;
  for (const { self, direction, best } of probes) {
    const nearest = await index.nearest(direction, TOP, self, (some) =>
      Array.from(some, (other) => best.get(other) ?? BELOW_ANY_COSINE),
    );
    found += nearest.filter(({ index }) => best.has(index)).length;
    wanted += Math.min(best.size, TOP);
  }
  return wanted > 0 ? found / wanted : 1;
}
