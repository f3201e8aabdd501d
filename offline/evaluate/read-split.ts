import { type Progress, silentProgress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { type Split, type SplitName, splitRatings } from '../../models/fitting/splits.js';
import { type LogReading } from '../../models/ratings/log-position.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import { rankableUsers } from '../../models/fitting/metrics.js';
import { latestTime } from '../../models/ratings/history.js';
import { rowOf, type TrainedRatings } from '../../models/ratings/ratings.js';
import { type DataShape, makeCurrent } from '../datasets/current-data.js';
import { LogState } from '../datasets/log/log-state.js';
import { type DatasetOptions, openDataset } from '../datasets/open-dataset.js';
import { readTrainingData } from '../datasets/read-training-data.js';
import type { CatalogueData, TrainingData } from '../datasets/training-data.js';
import type { ScaleSettings } from '../datasets/feedback/rating-scale.js';
import { withIds } from './with-ids.js';
import type { TrainSettings } from '../train/settings.js';

export type SplitSource =
  | {
      readonly data: string;
      readonly split: SplitName;
      readonly holdout: number;
      /** A log to lay over the data before it is split. */
      readonly log?: LogReading;
    }
  | { readonly train: string; readonly test: string };

/** Both sides are over the same users and movies. */
export interface SplitData extends Split {
  readonly catalogue: CatalogueData;
  readonly train: TrainedRatings;
}

/** The current data, in memory. */
export async function readData(
  source: string,
  options: DatasetOptions & ScaleSettings = {},
  log?: LogState,
): Promise<TrainingData & { shape: DataShape }> {
  const dataset = await openDataset(source, options);
  return dataset.context.progress
    .stage('reading files', async (advance) => {
      const shape = await makeCurrent(dataset, log, options);
      return { ...(await readTrainingData(dataset, advance)), shape };
    })
    .finally(() => dataset.close());
}

export async function readSplit(
  source: SplitSource,
  settings: TrainSettings,
  reading: DatasetOptions = {},
  progress: Progress = silentProgress,
): Promise<SplitData> {
  const { ratingScale, likeAbove, ordered, threads } = settings;
  const options = { ...reading, ratingScale, likeAbove, ordered, threads, progress };
  const { shape, ...files } = await ('data' in source
    ? readData(source.data, options, await LogState.read(source.log))
    : readData(source.train, options));
  const held = 'data' in source ? undefined : await readHeldOut(source.test, options);
  const { ratings: rows, ...catalogue } = held ? withIds(files, held) : files;
  const frame = { ...catalogue, scale: shape.scale };
  const matrixOf = (some: TrainingData['ratings'], hasOrder?: boolean): Split['train'] =>
    buildRatingMatrix(some, frame.userIds.length, hasOrder);
  const all = matrixOf(rows, shape.hasOrder);
  const split =
    'data' in source
      ? splitRatings(
          { ...frame, ...all },
          source.split,
          source.holdout,
          seededRandom(settings.seed),
        )
      : givenSplit(all, matrixOf(withIds(held ?? files, files).ratings, ordered || undefined));
  return { ...split, catalogue, train: withTotals(split.train, frame) };
}

/** It has the scale of the training side, and none of its own. */
async function readHeldOut(source: string, options: DatasetOptions): Promise<TrainingData> {
  const dataset = await openDataset(source, options);
  return readTrainingData(dataset).finally(() => dataset.close());
}

/** The ranker gets the order unless the times show that the held-out ratings are not the latest. */
function givenSplit(train: Split['train'], test: Split['test']): Split {
  const isLater = rankableUsers(train, test).every((user) => {
    const latest = latestTime(rowOf(train, user));
    return rowOf(test, user).times?.every((time) => time >= latest) ?? true;
  });
  return { train: isLater ? train : { ...train, ranks: null }, test };
}
