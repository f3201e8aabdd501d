import { collectGarbage } from '../../common/collect-garbage.js';
import type { Advance, Progress } from '../../common/progress.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import type { TrainedRatings } from '../../models/ratings/ratings.js';
import type { DataShape } from '../datasets/current-data.js';
import type { DuckDbDataset } from '../datasets/duckdb-dataset.js';
import { readTrainingData } from '../datasets/read-training-data.js';
import type { CatalogueData, TrainingData } from '../datasets/training-data.js';
import { DuckDbReports } from '../reports/engines/duckdb-reports.js';
import type { TrainingSource } from './training-engine.js';

/** With fewer ratings, the files' rows take too little memory to be worth a full collection. */
const WORTH_COLLECTING = 1_000_000;

/** DuckDB reads the files, and all that follows is done in this machine's memory. */
export class DuckDbSource implements TrainingSource {
  readonly progress: Progress;
  private data?: TrainingData;

  constructor(
    readonly dataset: DuckDbDataset,
    private readonly threads = 1,
  ) {
    this.progress = dataset.context.progress;
  }

  async read(advance: Advance): Promise<void> {
    this.data = await readTrainingData(this.dataset, advance);
  }

  reports(): DuckDbReports {
    return new DuckDbReports(this.dataset);
  }

  async number(shape: DataShape): ReturnType<TrainingSource['number']> {
    await this.dataset.close();
    const { content, ratings } = this.takeData(shape);
    if (ratings.columns.length > WORTH_COLLECTING) collectGarbage();
    return { content, passes: new MemoryEngine(ratings, this.threads) };
  }

  /** Lets go of the files' rows, so that they can be freed. */
  private takeData({ scale, hasOrder }: DataShape): {
    content: CatalogueData;
    ratings: TrainedRatings;
  } {
    if (!this.data) throw new Error('The files have not been read.');
    const { ratings: rows, ...content } = this.data;
    this.data = undefined;
    const matrix = buildRatingMatrix(rows, content.userIds.length, hasOrder, this.threads);
    return { content, ratings: withTotals(matrix, { ...content, scale }) };
  }
}
