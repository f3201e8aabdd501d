import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Progress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import type { Profiles } from '../../../kernels/index.js';
import {
  graphFileOf,
  movieIndexPart,
  userIndexPart,
} from '../../../models/audience/neighbour-index.js';
import { type TagVectors, tagVectorsPart } from '../../../models/audience/tag-vectors.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import type { NewParts } from '../../../models/store/part-files.js';
import type { TrainSettings } from '../settings.js';
import { GraphBuild } from './graph-build.js';
import { neighbourPoints } from './neighbour-points.js';
import { tuneSearchWidth } from './search-width.js';
import { updatePoints } from './update-points.js';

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
    warm?: WarmStart,
  ): Promise<void> {
    const hasSameTags = isDeepStrictEqual(
      warm?.open(tagVectorsPart)?.tags,
      tagVectors.trained.tags,
    );
    const graphs = warm?.isIncremental && hasSameTags ? warm.graphs : [];
    for (const [part, noun, profiles, graph, earlierOwners] of [
      [userIndexPart, 'users', users, graphs[0], warm?.earlierUsers],
      [movieIndexPart, 'movies', tagVectors.movieProfiles(), graphs[1], warm?.earlierMovies],
    ] as const) {
      const source = { profiles, width: tagVectors.width, random: seededRandom(seed), threads };
      const earlier = graph && warm?.open(part);
      const updated =
        earlier &&
        earlierOwners &&
        (await updatePoints({ ...earlier, graph, earlierOwners }, source));
      const { points, dimensions, projection, members } =
        updated ?? (await neighbourPoints(source));
      const [shape, file] = [{ dimensions, projection, members }, join(folder, graphFileOf(part))];
      if (updated) await writeFile(file, updated.base);
      const held = updated && graph ? graph.size : 0;
      const build = new GraphBuild({ points, dimensions, seed, file, held });
      this.pending.push({
        build,
        finish: (parts, progress) =>
          progress.stage(`index of ${noun}`, async (advance) => {
            const { spread, recall } = await tuneSearchWidth(
              shape,
              await build.finished(advance),
              source,
              updated && earlier?.spread,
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
