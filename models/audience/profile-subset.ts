import { packedRows, type Profiles, rowSubset, sumNorms } from '../../kernels/index.js';
import { range } from '../arrays.js';

/** The profiles of these users alone, numbered from 0. */
export function profileSubset(profiles: Profiles, users: Uint32Array): Profiles {
  const norms = new Float64Array(users.length);
  for (let at = 0; at < users.length; at++) norms[at] = profiles.norms[users[at]];
  return { vectors: profiles.vectors, likes: rowSubset(profiles.likes, users), norms };
}

/**
 * The same profiles with each sum worked out. Each user "likes" two vectors of their own: the sum in
 * float32, and what that rounding lost. Without the second, equal profiles would no longer tie.
 */
export async function summedProfiles(
  profiles: Profiles,
  width: number,
  threads: number,
): Promise<Profiles> {
  const count = profiles.norms.length;
  const sums = new Float64Array(count * width);
  const norms = await sumNorms(profiles.vectors, width, profiles.likes, threads, sums);
  const vectors = new Float32Array(2 * sums.length);
  vectors.set(sums);
  for (let at = 0; at < sums.length; at++) vectors[sums.length + at] = sums[at] - vectors[at];
  const offsets = range(count + 1).map((user) => 2 * user);
  const columns = range(2 * count).map((at) => (at >> 1) + (at % 2) * count);
  return { vectors, likes: packedRows({ offsets, columns }), norms };
}
