import { join } from 'node:path';
import { packedRows } from '../../../kernels/index.js';
import type { PackedRows } from '../../../models/arrays.js';
import type { TrainedProfiles } from '../../../models/audience/live-profiles.js';
import { sweepUsers, USERS_PER_MOVIE } from '../../../models/audience/sweep-users.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import { GRAPH_FILES, type TrainedModel } from '../../../models/trained-model.js';
import type { Progress } from '../../../common/progress.js';
import { type PendingIndex, startNeighbourIndex } from './neighbour-index.js';
import type { TrainSettings } from '../settings.js';

export interface Tastes {
  readonly tagVectors: TagVectors;
  readonly profiles: TrainedProfiles;
  /** Each user's rated movies. */
  readonly rated: PackedRows;
}

export interface BuiltAudience<Other> {
  readonly parts: Pick<TrainedModel, 'audience' | 'userIndex' | 'movieIndex'>;
  readonly recalls: Readonly<Record<string, number>>;
  readonly other: Other;
}

/**
 * The tables of top users and nearest movies, and both graphs, which go to `folder`. A graph is
 * built by one thread, so both start first and grow beside the work of `meanwhile`.
 */
export async function buildAudience<Other>(
  { tagVectors, profiles, rated }: Tastes,
  folder: string,
  settings: TrainSettings,
  progress: Progress,
  meanwhile: () => Promise<Other>,
): Promise<BuiltAudience<Other>> {
  const { vectors } = tagVectors.trained;
  const userProfiles = { vectors, likes: packedRows(profiles), norms: profiles.norms };
  const graphs = [
    [userProfiles, GRAPH_FILES.userIndex],
    [tagVectors.movieProfiles(), GRAPH_FILES.movieIndex],
  ] as const;
  const pending: PendingIndex[] = [];
  try {
    await progress.stage('PCA', async (advance) => {
      for (const [points, file] of graphs) {
        pending.push(
          await startNeighbourIndex(points, tagVectors.width, join(folder, file), settings),
        );
        advance(0.6);
      }
    });
    const other = await meanwhile();
    const audience = await progress.stage('top users, nearest movies', (advance) =>
      sweepUsers(tagVectors, userProfiles, packedRows(rated), {
        usersPerTarget: USERS_PER_MOVIE,
        threads: settings.threads,
        advance,
      }),
    );
    const users = await progress.stage('index of users', (advance) => pending[0].finish(advance));
    const movies = await progress.stage('index of movies', (advance) => pending[1].finish(advance));
    return {
      parts: { audience, userIndex: users.index, movieIndex: movies.index },
      recalls: { userIndexRecall: users.recall, movieIndexRecall: movies.recall },
      other,
    };
  } finally {
    await Promise.all(pending.map((index) => index.cancel()));
  }
}
