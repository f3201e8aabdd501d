import { packRows } from '../../../models/arrays.js';
import type { TrainedProfiles } from '../../../models/audience/live-profiles.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { NumberedData } from '../training-engine.js';

export async function buildProfiles(
  data: NumberedData,
  tagVectors: TagVectors,
): Promise<TrainedProfiles> {
  const offsets = new Uint32Array(data.passes.ratings.offsets.length);
  const blocks: Uint32Array[] = [];
  let user = 0;
  await data.passes.scan((block) => {
    const liked = Array.from(block.offsets.subarray(1), (end, row) =>
      tagVectors.likedRows({
        movies: block.columns.subarray(block.offsets[row], end),
        values: block.values.subarray(block.offsets[row], end),
        times: null,
      }),
    );
    for (const { length } of liked) offsets[user + 1] = offsets[user++] + length;
    blocks.push(packRows(liked).columns);
  });
  const likes = { offsets, columns: packRows(blocks).columns };
  return { ...likes, norms: await data.profileNorms(tagVectors, likes) };
}
