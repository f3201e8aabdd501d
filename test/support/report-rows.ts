import { DuckDbDataset } from '../../offline/datasets/duckdb-dataset.js';
import type { ClusterDataset } from '../../offline/datasets/spark/cluster-dataset.js';
import { DuckDbReports } from '../../offline/reports/engines/duckdb-reports.js';
import { SparkReports } from '../../offline/reports/engines/spark-reports.js';
import { findReport } from '../../offline/reports/registry.js';
import { selectForJson } from '../../offline/reports/output/result.js';
import { prepareReport } from '../../offline/reports/run-report.js';

/** A report's rows as `--format json` gives them, all in memory. */
export async function reportRows(
  name: string,
  dataset: DuckDbDataset | ClusterDataset,
  given: Record<string, string> = {},
) {
  const engine =
    dataset instanceof DuckDbDataset ? new DuckDbReports(dataset) : new SparkReports(dataset);
  const result = await prepareReport(await findReport(name), engine, given);
  const rows = await result.database.rows<{ line: string }>(
    `SELECT to_json(result)::VARCHAR AS line FROM (${selectForJson(result)}) AS result`,
  );
  return rows.map(({ line }) => JSON.parse(line) as Record<string, unknown>);
}
