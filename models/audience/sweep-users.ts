import {
  type Profiles,
  type SparseRows,
  sweep,
  type Sweep,
  type SweepTables,
} from '../../kernels/index.js';
import { range } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import { readRow } from './leaderboard.js';
import type { TagVectors } from './tag-vectors.js';

export const USERS_PER_MOVIE = 100;
export const MOVIES_PER_USER = 20;

/** Compares these profiles with every movie that has a tag vector. */
export function sweepUsers(
  tagVectors: TagVectors,
  profiles: Profiles,
  rated: SparseRows,
  options: Pick<Sweep, 'usersPerTarget' | 'threads' | 'isInBackground' | 'advance' | 'signal'>,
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

/** The best profiles for each of many directions, by matrix products. Ties go to the earlier profile. */
export async function leadersOf(
  profiles: Profiles,
  directions: readonly Float64Array[],
  count: number,
  threads: number,
): Promise<Scored[][]> {
  if (directions.length === 0) return [];
  const width = directions[0].length;
  const targets = new Float64Array(directions.length * width);
  directions.forEach((direction, at) => targets.set(direction, at * width));
  const none = new Uint32Array(profiles.norms.length);
  const { topUsers } = await sweep({
    profiles,
    rated: { starts: none, ends: none, columns: new Uint32Array() },
    width,
    targets,
    targetNorms: new Float64Array(directions.length).fill(1),
    targetMovies: range(directions.length),
    usersPerTarget: count,
    targetsPerUser: 0,
    threads,
  });
  return directions.map((_, at) => readRow(topUsers, at));
}
