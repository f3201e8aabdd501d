import { multiplyTransposed, type Profiles, sumNorms } from '../../../kernels/index.js';
import { denseRow, packRows, range } from '../../../models/arrays.js';
import type { TrainedNeighbourIndex } from '../../../models/audience/neighbour-index.js';
import { profileSubset } from '../../../models/audience/profile-subset.js';
import { drawSample, type Random } from '../../../common/random.js';
import { principalSubspace } from '../../../models/fitting/pca.js';
import { insertionOrder } from './insertion-order.js';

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
  const distinct = distinctPoints(all, owners, dimensions);
  const order = insertionOrder(distinct.points, dimensions, random);
  const points = new Float32Array(distinct.points.length);
  order.forEach((from, to) => points.set(denseRow(all, dimensions, from), to * dimensions));
  const members = packRows(Array.from(order, (point) => distinct.members[point]));
  return { dimensions, projection, members, points };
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
  const members: number[][] = [];
  // Points whose sums are equal but that differ are so rare that they may stay apart.
  const bySum = new Map<number, number>();
  owners.forEach((owner, i) => {
    let sum = 0;
    for (let k = 0; k < dimensions; k++) sum += all[i * dimensions + k] * (k + 1);
    const twin = bySum.get(sum);
    const isTwin = (value: number, k: number): boolean => value === all[i * dimensions + k];
    if (twin !== undefined && denseRow(all, dimensions, twin).every(isTwin))
      return void members[twin].push(owner);
    all.copyWithin(members.length * dimensions, i * dimensions, (i + 1) * dimensions);
    bySum.set(sum, members.push([owner]) - 1);
  });
  return { members, points: all.subarray(0, members.length * dimensions) };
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
