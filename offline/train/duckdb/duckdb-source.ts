import { collectGarbage } from '../../../common/collect-garbage.js';
import type { Advance, Progress } from '../../../common/progress.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../../models/ratings/rating-matrix.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { TrainedRatings } from '../../../models/ratings/ratings.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { readTrainingData } from '../../datasets/read-training-data.js';
import { currentRowsSql } from '../../datasets/tables/replaced-rows.js';
import type { CatalogueData, TrainingData } from '../../datasets/training-data.js';
import { DuckDbReports } from '../../reports/engines/duckdb-reports.js';
import { marksOf } from '../inputs/file-marks.js';
import { scaleOfFiles, warnOfLoggedStars } from '../inputs/rating-scale.js';
import { withIds } from '../inputs/with-ids.js';
import { loggedIds, withLoggedEntries } from '../log/log-over-matrix.js';
import { currentRatingsSql, layLogOverTables } from '../log/log-over-tables.js';
import type { Logged } from '../log/logged.js';
import type { TrainSettings } from '../settings.js';
import { nothingLeftError, type TrainingSource } from '../training-engine.js';
import { editableTables } from './editable-tables.js';

/** With fewer ratings, the files' rows take too little memory to be worth a full collection. */
const WORTH_COLLECTING = 1_000_000;

/** DuckDB reads the files, and all that follows is done in this machine's memory. */
export class DuckDbSource implements TrainingSource {
  readonly progress: Progress;
  private files?: TrainingData;
  private logged?: Logged;
  private scale!: RatingScale;
  private settings!: TrainSettings;

  constructor(private readonly dataset: DuckDbDataset) {
    this.progress = dataset.context.progress;
  }

  async read(
    settings: Parameters<TrainingSource['read']>[0],
    logged: Logged | undefined,
    advance: Advance,
  ): ReturnType<TrainingSource['read']> {
    const { dataset, progress } = this;
    await dataset.load('ratings');
    const tables = editableTables(dataset);
    const scale = (this.scale = await scaleOfFiles(tables, settings, progress));
    [this.logged, this.settings] = [logged, settings];
    warnOfLoggedStars(logged?.stars ?? [], scale, progress);
    // Only the reports need the entries as a table.
    const withEntries = settings.reports
      ? { clamp: (stars: number) => clampToScale(stars, scale) }
      : undefined;
    const addedIds = logged ? await layLogOverTables(tables, logged, withEntries) : [];
    this.files = await readTrainingData(dataset, advance, Boolean(logged));
    return {
      addedIds,
      marks: await marksOf(tables, logged?.marks),
      findings: dataset.context.findings,
    };
  }

  async reports(): Promise<DuckDbReports> {
    const engine = new DuckDbReports(this.dataset);
    if (this.logged)
      await engine.defineView(
        'current_ratings',
        currentRatingsSql(await currentRowsSql(this.dataset.database, 'ratings')),
      );
    return engine;
  }

  async number(): ReturnType<TrainingSource['number']> {
    await this.close();
    const { catalogue, ratings } = this.takeFiles();
    if (ratings.columns.length > WORTH_COLLECTING) collectGarbage();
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
    const ids = logged && loggedIds(logged);
    const { ratings: rows, ...catalogue } = ids ? withIds(files, ids) : files;
    const frame = { ...catalogue, scale };
    const matrix = buildRatingMatrix(
      rows,
      frame.userIds.length,
      this.settings.ordered,
      this.settings.threads,
    );
    const all = ids ? withLoggedEntries(matrix, logged, ids.pairCount, frame) : matrix;
    if (all.columns.length === 0) throw nothingLeftError(this.dataset.name);
    return { catalogue, ratings: withTotals(all, frame) };
  }
}
