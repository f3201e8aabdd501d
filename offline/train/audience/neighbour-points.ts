import { multiplyTransposed, type Profiles, sumNorms } from '../../../kernels/index.js';
import { denseRow, packRows, range } from '../../../models/arrays.js';
import type { TrainedNeighbourIndex } from '../../../models/audience/neighbour-index.js';
import { profileSubset } from '../../../models/audience/profile-subset.js';
import { drawSample, type Random } from '../../../common/random.js';
import { principalSubspace } from '../../../models/fitting/pca.js';

const DIMENSIONS = 64;
const PCA_SAMPLE = 4096;

export interface NeighbourPoints extends Omit<TrainedNeighbourIndex, 'spread'> {
  /** One point for each row of `members`, which lists the profiles that share it. */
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

/** The points to index: the profiles as unit vectors, reduced by PCA. Equal profiles share one point. */
export async function neighbourPoints(source: PointSource): Promise<NeighbourPoints> {
  const { profiles, width, random, threads } = source;
  const dimensions = Math.min(DIMENSIONS, width);
  const sampled = profileSubset(profiles, drawSample(withProfile(profiles), PCA_SAMPLE, random));
  const sample = await directions(sampled, width, threads);
  const projection = await principalSubspace(sample, width, dimensions, random, threads);

  const { owners, all } = await projectedPoints(source, projection, dimensions);
  const { members, points } = distinctPoints(all, owners, dimensions);
  return { dimensions, projection, members: packRows(members), points };
}

/** A point for each of the `owners`, who are those with a profile. */
export async function projectedPoints(
  { profiles, width, threads }: PointSource,
  projection: Float32Array,
  dimensions: number,
): Promise<{ owners: Uint32Array; all: Float32Array }> {
  // Projection is linear, so it is enough to project the tag vectors and then sum them.
  const vectors = await multiplyTransposed(profiles.vectors, projection, width, threads);
  const owners = withProfile(profiles);
  const all = await directions(
    profileSubset({ ...profiles, vectors }, owners),
    dimensions,
    threads,
  );
  return { owners, all };
}

/** Takes equal points together. It overwrites `all`. */
export function distinctPoints(
  all: Float32Array,
  owners: Uint32Array,
  dimensions: number,
): { members: number[][]; points: Float32Array } {
  const membersByPoint = new Map<string, number[]>();
  owners.forEach((owner, i) => {
    const point = denseRow(all, dimensions, i);
    const key = Buffer.from(point.buffer, point.byteOffset, point.byteLength).toString('latin1');
    if (membersByPoint.get(key)?.push(owner)) return;
    all.set(point, membersByPoint.size * dimensions);
    membersByPoint.set(key, [owner]);
  });
  const points = all.subarray(0, membersByPoint.size * dimensions);
  return { members: [...membersByPoint.values()], points };
}

/** Each profile's sum of tag vectors, divided by the norm that it had before any projection. */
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
