import type { Advance, Progress } from '../../common/progress.js';
import type { FitEngine } from '../../models/fitting/fit-engine.js';
import type { BlobStore } from '../../models/store/blob-store.js';
import type { DataShape } from '../datasets/current-data.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import type { Dataset } from '../datasets/dataset.js';
import type { CatalogueData } from '../datasets/training-data.js';
import type { ReportEngine } from '../reports/engines/report-engine.js';

/** What training needs of DuckDB or Spark. */
export interface TrainingEngine {
  /** For the manifest. */
  readonly name: string;
  /** Whether it holds all events in this machine's memory, as an incremental training must. */
  readonly isInMemory: boolean;
  blobsAt(place: string): Promise<BlobStore>;
  /** Without a source, all is to come from the log. */
  openForTraining(source: string | undefined, options: DatasetOptions): Promise<TrainingSource>;
}

/** A data set on its way to a model. Once it is current, training takes these steps in this order. */
export interface TrainingSource {
  readonly dataset: Dataset;
  /** The caller's, with bars that also follow the engine's own work. */
  readonly progress: Progress;
  /** Reads and checks the rest of the files. */
  read(): Promise<void>;
  reports(): ReportEngine;
  /** Numbers the users and movies. What is too large to hold goes to `folder`. */
  number(
    shape: DataShape,
    folder: string,
    advance: Advance,
  ): Promise<{ content: CatalogueData; passes: FitEngine }>;
}
