import type { ClusterConvertOptions } from './convert/convert-on-cluster.js';
import type { ConvertedManifest } from './datasets/converted/manifest.js';
import type { DatasetOptions } from './datasets/open-dataset.js';
import type { ReportEngine } from './reports/engines/report-engine.js';
import type { TrainingEngine } from './train/training-engine.js';

/** All that DuckDB and Spark do differently. Only `withEngine` knows which of them runs. */
export interface Engine extends TrainingEngine {
  openForReports(source: string, options: DatasetOptions): Promise<ReportEngine>;
  convert(source: string, out: string, options: ClusterConvertOptions): Promise<ConvertedManifest>;
}
