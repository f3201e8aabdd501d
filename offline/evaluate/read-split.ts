import { type Progress, silentProgress } from '../../common/progress.js';
import { seededRandom } from '../../common/random.js';
import { type SplitName, splitRatings } from '../../models/fitting/splits.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import type { RatingMatrix, TrainedRatings } from '../../models/ratings/ratings.js';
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
export interface SplitData {
  readonly catalogue: CatalogueData;
  readonly train: TrainedRatings;
  readonly test: RatingMatrix;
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
    readData(path, { ...reading, threads: settings.threads, progress });
  const files = await read('data' in source ? source.data : source.train);
  const held = 'data' in source ? undefined : await read(source.test);
  const { ratings: rows, ...catalogue } = held ? withIds(files, held) : files;
  const frame = { ...catalogue, scale: ratingScaleOf(rows.values, settings, progress) };
  const all = buildRatingMatrix(rows, frame.userIds.length);
  const { train, test } =
    'data' in source
      ? splitRatings(all, source.split, source.holdout, seededRandom(settings.seed))
      : {
          train: all,
          test: buildRatingMatrix(withIds(held ?? files, files).ratings, frame.userIds.length),
        };
  return { catalogue, train: withTotals(train, frame), test };
}
