import { join } from 'node:path';
import type { Progress } from '../../../common/progress.js';
import type { Profiles } from '../../../kernels/index.js';
import {
  graphFileOf,
  movieIndexPart,
  userIndexPart,
} from '../../../models/audience/neighbour-index.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { NewParts } from '../../../models/store/part-files.js';
import type { TrainSettings } from '../settings.js';
import { type PendingIndex, startNeighbourIndex } from './neighbour-index.js';

const GRAPHS = [
  { part: userIndexPart, stage: 'index of users' },
  { part: movieIndexPart, stage: 'index of movies' },
];

/** The HNSW graphs of users and of movies, while they are built. */
export class Graphs {
  private readonly pending: PendingIndex[] = [];

  constructor(
    private readonly folder: string,
    private readonly settings: TrainSettings,
  ) {}

  async start(users: Profiles, tagVectors: TagVectors): Promise<void> {
    for (const [at, points] of [users, tagVectors.movieProfiles()].entries()) {
      const file = join(this.folder, graphFileOf(GRAPHS[at].part));
      this.pending.push(await startNeighbourIndex(points, tagVectors.width, file, this.settings));
    }
  }

  /** Adds both to `parts`, and gives the recall of each. */
  async finish(parts: NewParts, progress: Progress): Promise<Record<string, number>> {
    const recalls: Record<string, number> = {};
    for (const [at, { part, stage }] of GRAPHS.entries()) {
      const { index, recall } = await progress.stage(stage, (advance) =>
        this.pending[at].finish(advance),
      );
      parts.add(part, index);
      recalls[`${part.name}Recall`] = recall;
    }
    return recalls;
  }

  async cancel(): Promise<void> {
    await Promise.all(this.pending.map((index) => index.cancel()));
  }
}
