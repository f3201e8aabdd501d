import { packedRows } from '../../../kernels/index.js';
import { pullStrengths, type TrainedRanker } from '../../../models/algorithms/best/best.js';
import type { TrainedRatingFactors } from '../../../models/algorithms/als/als.js';
import { type PackedRows, packRows, range } from '../../../models/arrays.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import { appendToArray } from '../../../models/store/parts.js';
import type { Spark } from '../../engines/spark/session.js';
import type { TrainSettings } from '../settings.js';
import { solvers } from '../../../models/factors/solvers.js';
import { type HistoryBlock, streamHistories } from './histories.js';

/** Both factorisations, less what each user has. */
export interface MovieSides {
  readonly ratingFactors: Omit<TrainedRatingFactors, 'userFactors' | 'userBiases'>;
  readonly ranker: Omit<TrainedRanker, 'userFactors'>;
}

export interface Assembly extends MovieSides {
  /** The new version's. */
  readonly folder: string;
  readonly userCount: number;
  readonly ratingCount: number;
  readonly hasTimes: boolean;
  readonly scale: RatingScale;
  readonly tagVectors: TagVectors;
}

/**
 * Streams every user's ratings into the model's files, with the factors that they fold in to. Only
 * who rated and who liked what stays in memory, for the stages that follow.
 */
export async function assembleUsers(
  spark: Spark,
  assembly: Assembly,
  settings: TrainSettings,
  advance: (share: number) => void,
): Promise<{ rated: PackedRows; likes: PackedRows }> {
  const { folder, userCount, ratingCount, tagVectors } = assembly;
  const rated = { offsets: new Uint32Array(userCount + 1), columns: new Uint32Array(ratingCount) };
  const likedBlocks: PackedRows[] = [];
  let user = 0;
  await streamHistories(spark, async (block) => {
    const { offsets, columns, values, times } = block;
    const first = rated.offsets[user];
    rated.columns.set(columns, first);
    rated.offsets.set(
      offsets.map((offset) => first + offset),
      user,
    );
    user += offsets.length - 1;
    const liked = Array.from(range(offsets.length - 1), (row) => {
      const [start, end] = [offsets[row], offsets[row + 1]];
      return tagVectors.likedRows({
        movies: columns.subarray(start, end),
        values: values.subarray(start, end),
        times: null,
      });
    });
    likedBlocks.push(packRows(liked));
    await appendToArray(folder, 'ratings.values', values);
    if (assembly.hasTimes) await appendToArray(folder, 'ratings.times', times);
    await appendFactors(block, assembly, settings);
    advance(user / userCount);
  });
  if (user !== userCount || rated.offsets[user] !== ratingCount) {
    throw new Error('The ratings changed while Spark was reading them. Train again.');
  }
  return { rated, likes: joined(likedBlocks) };
}

/**
 * The last half step is the very fold-in that a visitor gets, with a bias and with weights, neither
 * of which MLlib has. It also spares bringing every user's factors from the cluster.
 */
async function appendFactors(
  block: HistoryBlock,
  { folder, scale, ratingFactors, ranker }: Assembly,
  { solver, threads }: TrainSettings,
): Promise<void> {
  const { stride } = ranker;
  const count = block.offsets.length - 1;
  const shared = { stride, threads, rows: packedRows(block), steps: 0 };
  const [factors, biases] = [new Float32Array(count * stride), new Float32Array(count)];
  await solvers[solver]({
    ...shared,
    ...ratingFactors.objective,
    values: block.values,
    fixed: ratingFactors.movieFactors,
    fixedBiases: ratingFactors.movieBiases,
    factors,
    biases,
  });
  await appendToArray(folder, 'ratingFactors.userFactors', factors);
  await appendToArray(folder, 'ratingFactors.userBiases', biases);
  await solvers[solver]({
    ...shared,
    ...ranker.objective,
    values: pullStrengths(block.values, scale),
    fixed: ranker.movieFactors,
    base: ranker.movieGram,
    factors,
  });
  await appendToArray(folder, 'ranker.userFactors', factors);
}

function joined(blocks: readonly PackedRows[]): PackedRows {
  const total = (size: (block: PackedRows) => number): number =>
    blocks.reduce((sum, block) => sum + size(block), 0);
  const offsets = new Uint32Array(1 + total((block) => block.offsets.length - 1));
  const columns = new Uint32Array(total((block) => block.columns.length));
  let row = 0;
  for (const block of blocks) {
    const first = offsets[row];
    columns.set(block.columns, first);
    offsets.set(
      block.offsets.map((offset) => first + offset),
      row,
    );
    row += block.offsets.length - 1;
  }
  return { offsets, columns };
}
