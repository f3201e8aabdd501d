import { start } from './addon.js';
import type { Profiles } from './profiles.js';
import { NO_INDEX, type SparseRows } from './shapes.js';

/** Rows of one length, each best first, and padded with `NO_INDEX` and −Infinity. */
export interface RankTable {
  readonly length: number;
  readonly indexes: Uint32Array;
  readonly scores: Float32Array;
}

export interface Sweep {
  readonly profiles: Profiles;
  /** The movies that each user has rated, ascending. */
  readonly rated: SparseRows;
  readonly width: number;
  /** Equal ones are swept once. If they are the profiles' own vectors, half of the products are spared. */
  readonly targets: Float32Array | Float64Array;
  readonly targetNorms: Float64Array;
  /** Each target's number in `rated`. */
  readonly targetMovies: Uint32Array;
  readonly usersPerTarget: number;
  /** May be 0. */
  readonly targetsPerUser: number;
  readonly threads: number;
  /** While this is true, the sweep leaves a core free, and waits for other kernels that use several. */
  readonly isInBackground?: () => boolean;
  readonly advance?: (share: number) => void;
  readonly signal?: AbortSignal;
}

export interface SweepTables {
  /** Each target's most similar users. */
  readonly topUsers: RankTable;
  /** The same, among those who have not rated it. */
  readonly topUnrated: RankTable;
  /** Each user's most similar targets, as their `targetMovies`. */
  readonly nearest: RankTable;
}

/** All padding. */
export function rankTable(rows: number, length: number): RankTable {
  return {
    length,
    indexes: new Uint32Array(rows * length).fill(NO_INDEX),
    scores: new Float32Array(rows * length).fill(-Infinity),
  };
}

/** Compares every profile with every target, exactly, without holding all the similarities. */
export async function sweep(job: Sweep): Promise<SweepTables> {
  const { vectors: basis, likes, norms } = job.profiles;
  const tables = {
    topUsers: rankTable(job.targetNorms.length, job.usersPerTarget),
    topUnrated: rankTable(job.targetNorms.length, job.usersPerTarget),
    nearest: rankTable(norms.length, job.targetsPerUser),
  };
  const makesWay = (): number => Number(job.isInBackground?.() ?? false);
  // The kernel writes its share done to the first cell, and reads the other two.
  const control = Float64Array.of(0, 0, makesWay());
  const wideTargets = job.targets instanceof Float64Array ? job.targets : undefined;
  const poll = setInterval(() => {
    job.advance?.(control[0]);
    control[1] = Number(job.signal?.aborted ?? false);
    control[2] = makesWay();
  }, 100);
  try {
    await start('sweep', {
      ...job,
      ...tables,
      basis,
      likes,
      norms,
      control,
      wideTargets,
    });
  } finally {
    clearInterval(poll);
  }
  return tables;
}
