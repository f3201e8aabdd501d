import { type Progress, silentProgress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { type Split, type SplitName, splitRatings } from '../../models/fitting/splits.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import { rankableUsers } from '../../models/fitting/metrics.js';
import { latestTime } from '../../models/ratings/history.js';
import { rowOf, type TrainedRatings } from '../../models/ratings/ratings.js';
import { type DatasetOptions, openDataset } from '../datasets/open-dataset.js';
import { readTrainingData } from '../datasets/read-training-data.js';
import type { CatalogueData, TrainingData } from '../datasets/training-data.js';
import { ratingScaleOf } from '../train/inputs/rating-scale.js';
import { withIds } from '../train/inputs/with-ids.js';
import type { TrainSettings } from '../train/settings.js';

export type SplitSource =
  | { readonly data: string; readonly split: SplitName; readonly holdout: number }
  | { readonly train: string; readonly test: string };

/** Both sides are over the same users and movies. */
export interface SplitData extends Split {
  readonly catalogue: CatalogueData;
  readonly train: TrainedRatings;
}

export async function readData(
  source: string,
  options: DatasetOptions = {},
): Promise<TrainingData> {
  const dataset = await openDataset(source, options);
  return dataset.context.progress
    .stage('reading files', (advance) => readTrainingData(dataset, advance))
    .finally(() => dataset.close());
}

export async function readSplit(
  source: SplitSource,
  settings: TrainSettings,
  reading: DatasetOptions = {},
  progress: Progress = silentProgress,
): Promise<SplitData> {
  const read = (path: string): Promise<TrainingData> =>
    readData(path, {
      ...reading,
      ratingScale: settings.ratingScale,
      ordered: settings.ordered,
      threads: settings.threads,
      progress,
    });
  const files = await read('data' in source ? source.data : source.train);
  const held = 'data' in source ? undefined : await read(source.test);
  const { ratings: rows, ...catalogue } = held ? withIds(files, held) : files;
  const frame = { ...catalogue, scale: ratingScaleOf(rows.values, settings, progress, rows.kinds) };
  const matrixOf = (some: TrainingData['ratings']): Split['train'] =>
    buildRatingMatrix(some, frame.userIds.length, settings.ordered);
  const split =
    'data' in source
      ? splitRatings(
          { ...frame, ...matrixOf(rows) },
          source.split,
          source.holdout,
          seededRandom(settings.seed),
        )
      : givenSplit(matrixOf(rows), matrixOf(withIds(held ?? files, files).ratings));
  return { ...split, catalogue, train: withTotals(split.train, frame) };
}

/** The ranker gets the order unless the times show that the held-out ratings are not the latest. */
function givenSplit(train: Split['train'], test: Split['test']): Split {
  const isLater = rankableUsers(train, test).every((user) => {
    const latest = latestTime(rowOf(train, user));
    return rowOf(test, user).times?.every((time) => time >= latest) ?? true;
  });
  return { train: isLater ? train : { ...train, ranks: null }, test };
}
