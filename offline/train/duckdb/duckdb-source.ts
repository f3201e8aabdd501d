import { collectGarbage } from '../../../common/collect-garbage.js';
import type { Advance, Progress } from '../../../common/progress.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../../models/ratings/rating-matrix.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import type { TrainedRatings } from '../../../models/ratings/ratings.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { readTrainingData } from '../../datasets/read-training-data.js';
import type { CatalogueData, TrainingData } from '../../datasets/training-data.js';
import { DuckDbReports } from '../../reports/engines/duckdb-reports.js';
import { type LoggedRatings, withLogged } from '../inputs/logged-ratings.js';
import { ratingScaleOf } from '../inputs/rating-scale.js';
import { withIds } from '../inputs/with-ids.js';
import type { TrainSettings } from '../settings.js';
import type { TrainingSource } from '../training-engine.js';
import { layLogOverRatings } from './log-for-reports.js';

/** DuckDB reads the files, and all that follows is done in this machine's memory. */
export class DuckDbSource implements TrainingSource {
  readonly progress: Progress;
  private files?: TrainingData;
  private logged?: LoggedRatings;
  private scale!: RatingScale;
  private settings!: TrainSettings;

  constructor(private readonly dataset: DuckDbDataset) {
    this.progress = dataset.context.progress;
  }

  async read(
    settings: TrainSettings,
    logged: LoggedRatings | undefined,
    advance: Advance,
  ): Promise<void> {
    this.files = await readTrainingData(this.dataset, advance);
    this.logged = logged?.userIds.length ? logged : undefined;
    this.scale = ratingScaleOf(this.files.ratings.values, settings, this.progress);
    this.settings = settings;
  }

  async reports(): Promise<DuckDbReports> {
    if (this.logged) await layLogOverRatings(this.dataset, this.logged, this.scale);
    return new DuckDbReports(this.dataset);
  }

  async number(): ReturnType<TrainingSource['number']> {
    await this.close();
    const { catalogue, ratings } = this.takeFiles();
    collectGarbage();
    return { content: catalogue, passes: new MemoryEngine(ratings, this.settings.threads) };
  }

  close(): Promise<void> {
    return this.dataset.close();
  }

  /** Lets go of the files' rows, so that they can be freed. */
  private takeFiles(): { catalogue: CatalogueData; ratings: TrainedRatings } {
    const { files, logged, scale } = this;
    if (!files) throw new Error('The files have not been read.');
    this.files = undefined;
    const { ratings: rows, ...catalogue } = logged ? withIds(files, logged) : files;
    const frame = { ...catalogue, scale };
    const matrix = buildRatingMatrix(rows, frame.userIds.length, this.settings.ordered);
    const all = logged ? withLogged(matrix, logged, frame, this.progress) : matrix;
    return { catalogue, ratings: withTotals(all, frame) };
  }
}
