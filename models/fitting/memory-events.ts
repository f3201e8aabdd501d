import { coalesced, inGroups } from '../../common/coalesce.js';
import type { Advance } from '../../common/progress.js';
import { drawSample, seededRandom } from '../../common/random.js';
import {
  countPairs,
  WEIGHTINGS,
  largeBuffer,
  type NearbyPairs,
  packedRows,
  pairMatrices,
  strongestPairs,
} from '../../kernels/index.js';
import { findSorted, type PackedRows, positionsOf, range } from '../arrays.js';
import { fitImplicitFactors } from '../factors/implicit-als.js';
import type { Factorisation } from '../factors/settings.js';
import type { Events, Hidden, PairRows, PairWeights } from './events.js';
import type { FitEngine } from './fit-engine.js';

interface Asked {
  readonly weights: PairWeights;
  readonly scales: Float32Array;
}

/** Makes the passes over each user's movies in memory. Pairs that are asked for together share a pass. */
export class MemoryEvents implements Events {
  readonly pairBudget = 3e9;
  readonly movieCounts: Float64Array;
  readonly userCounts: Uint32Array;

  private constructor(
    private readonly sequences: PackedRows,
    movieCount: number,
    private readonly threads: number,
  ) {
    const { offsets, columns } = sequences;
    this.userCounts = offsets.subarray(1).map((end, user) => end - offsets[user]);
    this.movieCounts = new Float64Array(movieCount);
    for (let at = 0; at < columns.length; at++) this.movieCounts[columns[at]]++;
  }

  static async of(
    engine: Pick<FitEngine, 'ratings' | 'scanEvents'>,
    hidden: Hidden,
    threads: number,
  ): Promise<MemoryEvents> {
    const offsets = new Uint32Array(engine.ratings.offsets.length);
    const sequences = new Uint32Array(largeBuffer(4 * engine.ratings.columns.length));
    const random = seededRandom(0);
    let user = 0;
    await engine.scanEvents(({ offsets: starts, columns, ranks }) => {
      for (let row = 0; row + 1 < starts.length; row++, user++) {
        const [start, size] = [starts[row], starts[row + 1] - starts[row]];
        const own = sequences.subarray(offsets[user], offsets[user] + size);
        for (let j = 0; j < size; j++) own[ranks ? ranks[start + j] : j] = columns[start + j];
        const left = hidden.get(user);
        const kept = left ? own.filter((movie) => findSorted(left, movie) < 0) : own;
        if (!ranks) drawSample(kept, kept.length, random);
        if (left) own.set(kept);
        offsets[user + 1] = offsets[user] + kept.length;
      }
    });
    const columns = sequences.subarray(0, offsets[user]);
    return new MemoryEvents({ offsets, columns }, engine.ratings.movieIds.length, threads);
  }

  strongestPairs(
    weights: PairWeights,
    scales: Float32Array,
    keep: number,
    movies?: Uint32Array,
  ): Promise<PairRows> {
    return this.askStrongest({ weights, scales, keep, movies }).then((rows) => ({
      ...rows,
      movies,
    }));
  }

  pairMatrix(weights: PairWeights, movies: Uint32Array): Promise<Float32Array> {
    const scales = new Float32Array(this.movieCounts.length).fill(1);
    return this.askMatrix({ weights, scales, movies });
  }

  countPairs(movies: Uint32Array): Promise<Uint32Array> {
    const slotOf = positionsOf(movies, this.movieCounts.length);
    return countPairs(packedRows(this.sequences), slotOf, movies.length, this.threads);
  }

  factorise(job: Factorisation, advance?: Advance): Promise<Float32Array> {
    return fitImplicitFactors(this.sequences, this.movieCounts.length, job, advance);
  }

  private readonly askStrongest = coalesced(
    (asked: (Asked & { keep: number; movies?: Uint32Array })[]) =>
      inGroups(
        asked,
        ({ keep, movies }) => `${keep} ${movies?.join()}`,
        WEIGHTINGS,
        (some) =>
          strongestPairs(
            this.jobOf(some, some[0].movies ?? range(this.movieCounts.length)),
            some[0].keep,
          ),
      ),
  );

  private readonly askMatrix = coalesced((asked: (Asked & { movies: Uint32Array })[]) =>
    inGroups(
      asked,
      ({ movies }) => movies.join(),
      WEIGHTINGS,
      (some) => pairMatrices(this.jobOf(some, some[0].movies)),
    ),
  );

  private jobOf(asked: readonly Asked[], movies: Uint32Array): NearbyPairs {
    const weightings = asked.map(({ weights: { after, before, perUser }, scales }) => {
      const width = after.length + before.length;
      const userWeights = perUser
        ? new Float32Array(this.userCounts).map((count) => 1 / Math.min(count, width))
        : undefined;
      return { after, before, userWeights, scales };
    });
    return { sequences: packedRows(this.sequences), weightings, movies, threads: this.threads };
  }
}
