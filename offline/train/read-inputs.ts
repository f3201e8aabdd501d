import type { TrainedTagVectors } from '../../models/audience/tag-vectors.js';
import type { TrainedCatalogue } from '../../models/catalogue/catalogue.js';
import type { RatingMatrix } from '../../models/ratings/ratings.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { openDataset } from '../datasets/open-dataset.js';
import { readTrainingData } from '../datasets/read-training-data.js';
import type { TrainingData } from '../datasets/training-data.js';
import type { Progress } from '../progress.js';
import { buildCatalogue } from './catalogue.js';
import { type LoggedRatings, withLogged } from './logged-ratings.js';
import { buildRatingMatrix } from './rating-matrix.js';
import { type RatingFrame, ratingScaleOf } from './rating-set.js';
import type { TrainSettings } from './settings.js';
import { buildTagVectors } from './tag-vectors.js';
import { withIds } from './with-ids.js';

export interface Inputs {
  readonly frame: RatingFrame;
  readonly matrix: RatingMatrix;
  readonly catalogue: TrainedCatalogue;
  readonly tagVectors: TrainedTagVectors;
}

export async function readData(
  source: string,
  options: DatasetOptions,
  progress: Progress,
): Promise<TrainingData> {
  const dataset = await openDataset(source, { ...options, progress });
  try {
    return await progress.stage('reading files', (advance) => readTrainingData(dataset, advance));
  } finally {
    await dataset.close();
  }
}

/** Shapes the data for training. The result holds none of its rating columns, so they can be freed. */
export async function shapeInputs(
  files: TrainingData,
  settings: TrainSettings,
  progress: Progress,
  logged?: LoggedRatings,
): Promise<Inputs> {
  const data = logged?.userIds.length ? withIds(files, logged) : files;
  const { userIds, movieIds } = data;
  const shaped = await progress.stage('catalogue and ratings', () => ({
    frame: { userIds, movieIds, scale: ratingScaleOf(data.ratings.values, settings) },
    matrix: buildRatingMatrix(data.ratings, userIds.length),
    catalogue: buildCatalogue(data.movies),
  }));
  return {
    ...shaped,
    matrix: logged ? withLogged(shaped.matrix, logged, shaped.frame, progress) : shaped.matrix,
    tagVectors: await progress.stage('tag vectors', () => buildTagVectors(data)),
  };
}
