import { packedRows, sumNorms } from '../../../kernels/index.js';
import { packRows } from '../../../models/arrays.js';
import type { TrainedProfiles } from '../../../models/audience/live-profiles.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { rowOf } from '../../../models/ratings/ratings.js';

export async function buildProfiles(
  engine: FitEngine,
  tagVectors: TagVectors,
  threads: number,
): Promise<TrainedProfiles> {
  const offsets = new Uint32Array(engine.ratings.offsets.length);
  const blocks: Uint32Array[] = [];
  let user = 0;
  await engine.scanEvents((block) => {
    const liked = Array.from(block.offsets.subarray(1), (_, row) =>
      tagVectors.likedRows(rowOf(block, row)),
    );
    for (const { length } of liked) offsets[user + 1] = offsets[user++] + length;
    blocks.push(packRows(liked).columns);
  });
  const likes = { offsets, columns: packRows(blocks).columns };
  const { trained, width } = tagVectors;
  return { ...likes, norms: await sumNorms(trained.vectors, width, packedRows(likes), threads) };
}
