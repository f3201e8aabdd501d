import { collectGarbage } from '../../common/collect-garbage.js';
import type { Advance, Progress } from '../../common/progress.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import type { TrainedRatings } from '../../models/ratings/ratings.js';
import type { DataShape } from '../datasets/current-data.js';
import type { DuckDbDataset } from '../datasets/duckdb-dataset.js';
import { loadTrainingTables, readTrainingData } from '../datasets/read-training-data.js';
import type { CatalogueData } from '../datasets/training-data.js';
import { DuckDbReports } from '../reports/engines/duckdb-reports.js';
import type { TrainingSource } from './training-engine.js';

/** With fewer ratings, the files' rows take too little memory to be worth a full collection. */
const WORTH_COLLECTING = 1_000_000;

/** DuckDB reads the files, and all that follows is done in this machine's memory. */
export class DuckDbSource implements TrainingSource {
  readonly progress: Progress;

  constructor(
    readonly dataset: DuckDbDataset,
    private readonly threads = 1,
  ) {
    this.progress = dataset.context.progress;
  }

  read(): Promise<void> {
    return loadTrainingTables(this.dataset);
  }

  reports(): DuckDbReports {
    return new DuckDbReports(this.dataset);
  }

  async number(
    shape: DataShape,
    _: string,
    advance: Advance,
  ): ReturnType<TrainingSource['number']> {
    const { content, ratings } = await this.takeData(shape, advance);
    if (ratings.columns.length > WORTH_COLLECTING) collectGarbage();
    return { content, passes: new MemoryEngine(ratings, this.threads) };
  }

  /** Lets go of the files' rows, so that they can be freed. */
  private async takeData(
    { scale, hasOrder }: DataShape,
    advance: Advance,
  ): Promise<{ content: CatalogueData; ratings: TrainedRatings }> {
    const { ratings: rows, ...content } = await readTrainingData(this.dataset, advance);
    await this.dataset.close();
    const matrix = buildRatingMatrix(rows, content.userIds.length, hasOrder, this.threads);
    return { content, ratings: withTotals(matrix, { ...content, scale }) };
  }
}
