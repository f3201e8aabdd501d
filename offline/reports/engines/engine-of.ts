import type { AnyDataset } from '../../datasets/any-dataset.js';
import { DuckDbReports } from './duckdb-reports.js';
import type { ReportEngine } from './report-engine.js';
import { SparkReports } from './spark-reports.js';

export function engineOf(dataset: AnyDataset): ReportEngine {
  return 'spark' in dataset ? new SparkReports(dataset) : new DuckDbReports(dataset);
}
