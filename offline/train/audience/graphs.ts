import { join } from 'node:path';
import type { Progress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import type { Profiles } from '../../../kernels/index.js';
import {
  graphFileOf,
  movieIndexPart,
  userIndexPart,
} from '../../../models/audience/neighbour-index.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { NewParts } from '../../../models/store/part-files.js';
import type { TrainSettings } from '../settings.js';
import { GraphBuild } from './graph-build.js';
import { neighbourPoints } from './neighbour-points.js';
import { tuneSearchWidth } from './search-width.js';

/** Builds the HNSW graphs of users and of movies, each on its own thread, while training goes on. */
export class Graphs {
  private readonly pending: {
    readonly build: GraphBuild;
    finish(parts: NewParts, progress: Progress): Promise<[string, number]>;
  }[] = [];

  async start(
    users: Profiles,
    tagVectors: TagVectors,
    folder: string,
    { seed, threads }: TrainSettings,
  ): Promise<void> {
    for (const [part, noun, profiles] of [
      [userIndexPart, 'users', users],
      [movieIndexPart, 'movies', tagVectors.movieProfiles()],
    ] as const) {
      const source = { profiles, width: tagVectors.width, random: seededRandom(seed), threads };
      const { points, ...shape } = await neighbourPoints(source);
      const file = join(folder, graphFileOf(part));
      const build = new GraphBuild({ points, dimensions: shape.dimensions, seed, file });
      this.pending.push({
        build,
        finish: (parts, progress) =>
          progress.stage(`index of ${noun}`, async (advance) => {
            const { spread, recall } = await tuneSearchWidth(
              shape,
              await build.finished(advance),
              source,
            );
            parts.add(part, { ...shape, spread });
            return [`${part.name}Recall`, recall];
          }),
      });
    }
  }

  /** Adds both to `parts`, and gives the recall of each. */
  async finish(parts: NewParts, progress: Progress): Promise<Record<string, number>> {
    const recalls = [];
    for (const graph of this.pending) recalls.push(await graph.finish(parts, progress));
    return Object.fromEntries(recalls);
  }

  async cancel(): Promise<void> {
    await Promise.all(this.pending.map(({ build }) => build.cancel()));
  }
}
