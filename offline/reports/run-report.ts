import type { Dataset } from '../datasets/dataset.js';
import { bindArguments } from './bind-arguments.js';
import { type CatalogueReport, findReport } from './catalogue.js';
import { DUCKDB_MACROS, forDuckDb } from './dialect.js';
import { type Result, resultOf, selectJsonLines } from './output/result.js';
import { type GivenParameters, parseArguments } from './parameters.js';
import { createSharedTables, loadTables, tablesOf } from './prepare-tables.js';

/** Readies a report's query. A data set serves one report at a time: read each before the next. */
export async function prepareReport(
  report: CatalogueReport,
  dataset: Dataset,
  given: GivenParameters = {},
): Promise<Result> {
  const { database } = dataset;
  const values = parseArguments(report, given);
  await database.run(DUCKDB_MACROS.map((macro) => `CREATE OR REPLACE MACRO ${macro};`).join('\n'));
  await loadTables(report, dataset);
  await bindArguments(dataset, values);
  await createSharedTables(dataset, tablesOf(report));
  for (const sql of report.warnings ?? []) {
    for (const row of await database.rows<Record<string, string>>(forDuckDb(sql))) {
      dataset.warn(Object.values(row)[0]);
    }
  }
  return resultOf(database, forDuckDb(report.sql));
}

/** A report's rows as `--format json` gives them, all in memory. */
export async function reportRows(
  name: string,
  dataset: Dataset,
  given: GivenParameters = {},
): Promise<Record<string, unknown>[]> {
  const result = await prepareReport(await findReport(name), dataset, given);
  const rows = await result.database.rows<{ line: string }>(selectJsonLines(result));
  return rows.map(({ line }) => JSON.parse(line) as Record<string, unknown>);
}
