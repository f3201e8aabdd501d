import { rm } from 'node:fs/promises';
import {
  packPage,
  PAGE_ROWS,
  type StoredReport,
  type TrainedReports,
} from '../../models/reports/stored-report.js';
import type { Dataset } from '../datasets/dataset.js';
import { ScratchFolder } from '../datasets/scratch-folder.js';
import { allReports, type CatalogueReport } from '../reports/catalogue.js';
import { readJsonLines, writeJsonLines } from '../reports/output/json-lines.js';
import { isRequired } from '../reports/parameters.js';
import { whatIsLacking } from '../reports/prepare-tables.js';
import { prepareReport } from '../reports/run-report.js';

/** Runs the reports that the data supports and that need no parameter. */
export async function storeReports(
  dataset: Dataset,
  advance: (share: number) => void,
): Promise<TrainedReports> {
  const reports = [];
  for (const report of await allReports()) {
    if (report.oneOf || Object.values(report.parameters ?? {}).some(isRequired)) continue;
    if ((await whatIsLacking(report, dataset)).length === 0) reports.push(report);
  }
  const stored: StoredReport[] = [];
  const scratch = new ScratchFolder();
  try {
    for (const report of reports) {
      stored.push(await storeReport(report, dataset, scratch.newPath()));
      advance(stored.length / reports.length);
    }
  } finally {
    scratch.remove();
  }
  return { stored };
}

async function storeReport(
  report: CatalogueReport,
  dataset: Dataset,
  path: string,
): Promise<StoredReport> {
  const result = await prepareReport(report, dataset);
  const total = await writeJsonLines(result, path);
  const pages: Uint8Array[] = [];
  const waiting: string[] = [];
  for await (const lines of readJsonLines(path)) {
    waiting.push(...lines);
    while (waiting.length >= PAGE_ROWS) pages.push(await packPage(waiting.splice(0, PAGE_ROWS)));
  }
  if (waiting.length > 0) pages.push(await packPage(waiting));
  await rm(path);
  const { name, description } = report;
  return { name, description, columns: result.columns.map(({ name }) => name), total, pages };
}
