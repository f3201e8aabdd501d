import { InputError } from '../../common/input-error.js';
import type { Advance, Progress } from '../../common/progress.js';
import type { Marks } from '../../models/events/marks.js';
import type { FitEngine } from '../../models/fitting/fit-engine.js';
import type { Id } from '../../models/ids.js';
import type { BlobStore } from '../../models/store/blob-store.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import type { Findings } from '../datasets/sniffer/findings.js';
import type { CatalogueData } from '../datasets/training-data.js';
import type { ReportEngine } from '../reports/engines/report-engine.js';
import type { Logged } from './log/logged.js';
import type { TrainSettings } from './settings.js';

/** What training needs of DuckDB or Spark. */
export interface TrainingEngine {
  /** For the manifest. */
  readonly name: string;
  blobsAt(place: string): Promise<BlobStore>;
  openForTraining(source: string, options: DatasetOptions): Promise<TrainingSource>;
}

/** A data set on its way to a model. Training takes these steps in this order. */
export interface TrainingSource {
  /** The caller's, with bars that also follow the engine's own work. */
  readonly progress: Progress;
  /** Reads and checks the files. It lays the log over them, and gives the movies that only the log lists. */
  read(
    settings: TrainSettings & { readonly reports: boolean },
    logged: Logged | undefined,
    advance: Advance,
  ): Promise<{ addedIds: readonly Id[]; marks: Marks; findings: Findings }>;
  reports(): Promise<ReportEngine>;
  /** Numbers the users and movies. What is too large to hold goes to `folder`. */
  number(folder: string): Promise<{ content: CatalogueData; passes: FitEngine }>;
  /** May be called more than once. */
  close(): Promise<void>;
}

export function nothingLeftError(name: string): InputError {
  return new InputError(
    `The log has erased, forgotten or deleted every rating of ${name}, and has none of its own.`,
  );
}
