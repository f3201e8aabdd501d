import { multiplyTransposed, type Profiles, sumNorms } from '../../../kernels/index.js';
import { denseRow, packRows, range } from '../../../models/arrays.js';
import type { TrainedNeighbourIndex } from '../../../models/audience/neighbour-index.js';
import { profileSubset } from '../../../models/audience/profile-subset.js';
import { drawSample, type Random } from '../../../common/random.js';
import { principalSubspace } from '../../../models/fitting/pca.js';

const DIMENSIONS = 64;
const PCA_SAMPLE = 4096;

export interface NeighbourPoints extends Omit<TrainedNeighbourIndex, 'spread'> {
  /** A row for each row of `members`. */
  readonly points: Float32Array;
}

export interface PointSource {
  readonly profiles: Profiles;
  readonly width: number;
  readonly random: Random;
  readonly threads: number;
}

export function withProfile({ norms }: Profiles): Uint32Array {
  return range(norms.length).filter((index) => norms[index] > 0);
}

/** The distinct directions among the profiles, shortened by PCA. */
export async function neighbourPoints(source: PointSource): Promise<NeighbourPoints> {
  const { profiles, width, random, threads } = source;
  const dimensions = Math.min(DIMENSIONS, width);
  const sampled = profileSubset(profiles, drawSample(withProfile(profiles), PCA_SAMPLE, random));
  const sample = await directions(sampled, width, threads);
  const projection = await principalSubspace(sample, width, dimensions, random, threads);

  // Projection is linear, so the sum of the shortened vectors is the shortened sum.
  const vectors = await multiplyTransposed(profiles.vectors, projection, width, threads);
  const owners = withProfile(profiles);
  const all = await directions(
    profileSubset({ ...profiles, vectors }, owners),
    dimensions,
    threads,
  );

  const twins = new Map<string, number[]>();
  owners.forEach((owner, i) => {
    const point = denseRow(all, dimensions, i);
    const key = Buffer.from(point.buffer, point.byteOffset, point.byteLength).toString('latin1');
    if (twins.get(key)?.push(owner)) return;
    all.set(point, twins.size * dimensions);
    twins.set(key, [owner]);
  });
  const points = all.subarray(0, twins.size * dimensions);
  return { dimensions, projection, members: packRows([...twins.values()]), points };
}

/** Each profile's sum, divided by its stated norm. */
async function directions(
  profiles: Profiles,
  width: number,
  threads: number,
): Promise<Float32Array> {
  const sums = new Float64Array(profiles.norms.length * width);
  await sumNorms(profiles.vectors, width, profiles.likes, threads, sums);
  const scaled = new Float32Array(sums.length);
  profiles.norms.forEach((norm, i) => {
    for (let at = i * width; at < (i + 1) * width; at++) scaled[at] = sums[at] / norm;
  });
  return scaled;
}
