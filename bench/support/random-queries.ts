import type { Id } from '../../models/ids.js';
import { readManifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { readParts } from '../../models/store/part-files.js';
import type { TrainedTagVectors } from '../../models/audience/tag-vectors.js';
import type { TrainedRatings } from '../../models/ratings/ratings.js';
import { seededRandom } from '../../common/random.js';

export interface RandomQueries {
  readonly userCount: number;
  readonly user: () => Id;
  /** One with a tag vector. */
  readonly movie: () => Id;
  readonly tags: () => Record<string, number>;
}

/** Uniform draws from a store's users, movies and tags. */
export async function randomQueries(root: string): Promise<RandomQueries> {
  const store = new ModelStore(root);
  const folder = store.folderOf(await store.currentVersion());
  const needed = Object.entries((await readManifest(folder)).files).filter(([name]) =>
    /^(ratings\.msgpack|tagVectors\.(msgpack|movies))/.test(name),
  );
  const { ratings, tagVectors } = (await readParts(folder, Object.fromEntries(needed))) as {
    ratings: TrainedRatings;
    tagVectors: TrainedTagVectors;
  };
  const random = seededRandom(1);
  const anyOf = <T>(values: ArrayLike<T>): T => values[Math.floor(random() * values.length)];
  return {
    userCount: ratings.userIds.length,
    user: () => anyOf(ratings.userIds),
    movie: () => ratings.movieIds[anyOf(tagVectors.movies)],
    tags: () =>
      Object.fromEntries(Array.from({ length: 20 }, () => [anyOf(tagVectors.tags), random()])),
  };
}
