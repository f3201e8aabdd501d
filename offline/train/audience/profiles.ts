import { packedRows, rowSubset, sumNorms } from '../../../kernels/index.js';
import { type PackedRows, range, withRoom } from '../../../models/arrays.js';
import { profilesPart, type TrainedProfiles } from '../../../models/audience/live-profiles.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import { isLike } from '../../../models/ratings/rating-scale.js';
import { rowOf } from '../../../models/ratings/ratings.js';

/** Each user's liked movies that have a tag vector, and the norm of the sum of those vectors. The count is of all likes. */
export async function buildProfiles(
  engine: FitEngine,
  tagVectors: TagVectors,
  threads: number,
  warm?: WarmStart,
): Promise<{ profiles: TrainedProfiles; likeCount: number }> {
  const offsets = new Uint32Array(engine.ratings.offsets.length);
  let columns = new Uint32Array(engine.ratings.columns.length >> 2);
  let [user, likeCount] = [0, 0];
  const { scale } = engine.ratings;
  await engine.scanEvents((block) => {
    for (let row = 0; row + 1 < block.offsets.length; row++, user++) {
      const history = rowOf(block, row);
      const { values, kinds } = history;
      for (let at = 0; at < values.length; at++)
        likeCount += Number(isLike(values[at], scale, kinds?.[at]));
      const liked = tagVectors.likedRows(history);
      offsets[user + 1] = offsets[user] + liked.length;
      columns = withRoom(columns, offsets[user + 1]);
      columns.set(liked, offsets[user]);
    }
  });
  const likes = { offsets, columns: columns.subarray(0, offsets[user]) };
  const norms = warm?.hasSameMovies ? keptNorms(likes, warm) : new Float64Array(user).fill(NaN);
  const open = range(user).filter((one) => Number.isNaN(norms[one]));
  const { trained, width } = tagVectors;
  const found = await sumNorms(trained.vectors, width, rowSubset(packedRows(likes), open), threads);
  open.forEach((one, at) => (norms[one] = found[at]));
  return { profiles: { ...likes, norms }, likeCount };
}

/** NaN for a user whose likes have changed. */
function keptNorms({ offsets, columns }: PackedRows, warm: WarmStart): Float64Array {
  const earlier = warm.open(profilesPart);
  return Float64Array.from(warm.earlierUsers, (before, user) => {
    if (!earlier || before === undefined) return NaN;
    const [start, size] = [earlier.offsets[before], offsets[user + 1] - offsets[user]];
    let isSame = earlier.offsets[before + 1] - start === size;
    for (let at = 0; isSame && at < size; at++)
      isSame = earlier.columns[start + at] === columns[offsets[user] + at];
    return isSame ? earlier.norms[before] : NaN;
  });
}
