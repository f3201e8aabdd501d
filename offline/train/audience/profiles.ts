import { packedRows, sumNorms } from '../../../kernels/index.js';
import { packRows } from '../../../models/arrays.js';
import type { TrainedProfiles } from '../../../models/audience/live-profiles.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import { Ratings, type TrainedRatings } from '../../../models/ratings/ratings.js';

export async function buildProfiles(
  trained: TrainedRatings,
  tagVectors: TagVectors,
  threads: number,
): Promise<TrainedProfiles> {
  const ratings = new Ratings(trained);
  const likes = packRows(
    trained.userIds.map((_, user) => tagVectors.likedRows(ratings.historyOf(user))),
  );
  const norms = await sumNorms(
    tagVectors.trained.vectors,
    tagVectors.width,
    packedRows(likes),
    threads,
  );
  return { ...likes, norms };
}
