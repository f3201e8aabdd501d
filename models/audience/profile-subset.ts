import { packedRows, type Profiles, sumNorms } from '../../kernels/index.js';
import { range } from '../arrays.js';

/** The profiles of these users alone, numbered from 0. */
export function profileSubset(profiles: Profiles, users: Uint32Array): Profiles {
  const { starts, ends, columns } = profiles.likes;
  return {
    vectors: profiles.vectors,
    likes: { starts: users.map((u) => starts[u]), ends: users.map((u) => ends[u]), columns },
    norms: Float64Array.from(users, (user) => profiles.norms[user]),
  };
}

/** The same profiles with each sum worked out, so that each user "likes" one vector of their own. */
export async function summedProfiles(
  profiles: Profiles,
  width: number,
  threads: number,
): Promise<Profiles> {
  const count = profiles.norms.length;
  const sums = new Float64Array(count * width);
  const norms = await sumNorms(profiles.vectors, width, profiles.likes, threads, sums);
  return oneVectorEach(new Float32Array(sums), norms);
}

/** Plain vectors in the guise of profiles. */
export function oneVectorEach(vectors: Float32Array, norms: Float64Array): Profiles {
  const likes = packedRows({ offsets: range(norms.length + 1), columns: range(norms.length) });
  return { vectors, likes, norms };
}
