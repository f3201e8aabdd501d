import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import type { TrainedCatalogue } from '../../../models/catalogue/catalogue.js';
import type { RatingMatrix } from '../../../models/ratings/ratings.js';
import type { TrainedReports } from '../../../models/reports/stored-report.js';
import type { DatasetOptions } from '../../datasets/dataset-options.js';
import { type Dataset, openDataset } from '../../datasets/open-dataset.js';
import { readTrainingData } from '../../datasets/read-training-data.js';
import type { TrainingData } from '../../datasets/training-data.js';
import type { Progress } from '../../../common/progress.js';
import { buildCatalogue } from '../content/catalogue.js';
import { layLogOverRatings } from './log-for-reports.js';
import { type LoggedRatings, withLogged } from './logged-ratings.js';
import { buildRatingMatrix } from '../../../models/ratings/rating-matrix.js';
import {
  movieTotalsOf,
  type RatingFrame,
  ratingScaleOf,
  warnIfNothingIsLiked,
} from '../rating-set.js';
import type { TrainSettings } from '../settings.js';
import { storeReports } from '../stored-reports.js';
import { buildTagVectors } from '../content/tag-vectors.js';
import { withIds } from './with-ids.js';

export interface Inputs {
  readonly frame: RatingFrame;
  readonly matrix: RatingMatrix;
  readonly catalogue: TrainedCatalogue;
  readonly tagVectors: TrainedTagVectors;
}

/** `whileOpen` may query the loaded tables before they are freed. */
export async function readData(
  source: string,
  options: DatasetOptions,
  progress: Progress,
  whileOpen?: (dataset: Dataset, data: TrainingData) => Promise<void>,
): Promise<TrainingData> {
  const dataset = await openDataset(source, { ...options, progress });
  try {
    const data = await progress.stage('reading files', (advance) =>
      readTrainingData(dataset, advance),
    );
    await whileOpen?.(dataset, data);
    return data;
  } finally {
    await dataset.close();
  }
}

/** All that training takes from the files and the log: its inputs, and the reports to store. */
export async function readInputs(
  source: string,
  options: DatasetOptions,
  settings: TrainSettings,
  progress: Progress,
  logged?: LoggedRatings,
): Promise<{ inputs: Inputs; reports?: TrainedReports }> {
  let reports: TrainedReports | undefined;
  const data = await readData(source, options, progress, async (dataset, { ratings }) => {
    if (!settings.reports) return;
    reports = await progress.stage('reports', async (advance) => {
      if (logged?.userIds.length) {
        await layLogOverRatings(dataset, logged, ratingScaleOf(ratings.values, settings));
      }
      return storeReports(dataset, advance);
    });
  });
  return { inputs: await shapeInputs(data, settings, progress, logged), reports };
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
  warnIfNothingIsLiked(data.ratings.values, shaped.frame.scale, progress);
  const matrix = logged ? withLogged(shaped.matrix, logged, shaped.frame, progress) : shaped.matrix;
  const tagVectors = await progress.stage('tag vectors', () =>
    buildTagVectors(data, movieTotalsOf(matrix, movieIds.length).movieCounts),
  );
  return { ...shaped, matrix, tagVectors };
}
