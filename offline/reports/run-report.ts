import { bindArguments } from './bind-arguments.js';
import type { NamedReport } from './registry.js';
import type { ReportEngine } from './engines/report-engine.js';
import type { Result } from './output/result.js';
import { type GivenParameters, parseArguments } from './parameters.js';
import { createSharedTables, loadTables, tablesOf } from './prepare-tables.js';

/** Readies a report's query. A data set serves one report at a time: read each before the next. */
export async function prepareReport(
  report: NamedReport,
  engine: ReportEngine,
  given: GivenParameters = {},
): Promise<Result> {
  await readyReport(report, engine, given);
  return engine.result(report.sql);
}

/** Makes all that a report's SQL reads, and gives its warnings. */
export async function readyReport(
  report: NamedReport,
  engine: ReportEngine,
  given: GivenParameters,
): Promise<void> {
  const values = parseArguments(report, given);
  await loadTables(report, engine);
  await bindArguments(engine, values);
  await createSharedTables(engine, tablesOf(report));
  for (const sql of report.warnings ?? []) {
    for (const warning of await engine.texts(sql)) engine.dataset.warnOfAnswer(warning);
  }
}
