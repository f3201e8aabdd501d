import {
  type Profiles,
  type SparseRows,
  sweep,
  type Sweep,
  type SweepTables,
} from '../../kernels/index.js';
import type { TagVectors } from './tag-vectors.js';

export const USERS_PER_MOVIE = 100;
export const MOVIES_PER_USER = 20;

/** Compares these profiles with every movie that has a tag vector. */
export function sweepUsers(
  tagVectors: TagVectors,
  profiles: Profiles,
  rated: SparseRows,
  options: Pick<Sweep, 'usersPerTarget' | 'threads' | 'advance' | 'signal'>,
): Promise<SweepTables> {
  const { vectors, norms, movies } = tagVectors.trained;
  return sweep({
    profiles,
    rated,
    width: tagVectors.width,
    targets: vectors,
    targetNorms: norms,
    targetMovies: movies,
    targetsPerUser: MOVIES_PER_USER,
    ...options,
  });
}
