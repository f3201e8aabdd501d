import type { AnyDataset } from '../../offline/datasets/any-dataset.js';
import { findReport } from '../../offline/reports/registry.js';
import { selectForJson } from '../../offline/reports/output/result.js';
import { prepareReport } from '../../offline/reports/run-report.js';

/** A report's rows as `--format json` gives them, all in memory. */
export async function reportRows(
  name: string,
  dataset: AnyDataset,
  given: Record<string, string> = {},
) {
  const result = await prepareReport(await findReport(name), dataset, given);
  const rows = await result.database.rows<{ line: string }>(
    `SELECT to_json(result)::VARCHAR AS line FROM (${selectForJson(result)}) AS result`,
  );
  return rows.map(({ line }) => JSON.parse(line) as Record<string, unknown>);
}
