import {
  packPage,
  PAGE_ROWS,
  type StoredReport,
  type TrainedReports,
} from '../../../models/reports/stored-report.js';
import { withScratchFile } from '../../../common/scratch-folder.js';
import { allReports, type NamedReport } from '../../reports/registry.js';
import type { ReportEngine } from '../../reports/engines/report-engine.js';
import { readJsonLines, writeJsonLines } from '../../reports/output/json-lines.js';
import { isRequired } from '../../reports/parameters.js';
import { whatIsLacking } from '../../reports/prepare-tables.js';
import { prepareReport } from '../../reports/run-report.js';

/** Runs the reports that the data supports and that need no parameter. */
export async function storeReports(
  engine: ReportEngine,
  advance: (share: number) => void,
): Promise<TrainedReports> {
  const reports = [];
  for (const report of await allReports()) {
    if (report.oneOf || Object.values(report.parameters ?? {}).some(isRequired)) continue;
    if ((await whatIsLacking(report, engine)).length === 0) reports.push(report);
  }
  const stored: StoredReport[] = [];
  for (const report of reports) {
    stored.push(await withScratchFile((path) => storeReport(report, engine, path)));
    advance(stored.length / reports.length);
  }
  return { stored };
}

async function storeReport(
  report: NamedReport,
  engine: ReportEngine,
  path: string,
): Promise<StoredReport> {
  const result = await prepareReport(report, engine);
  const total = await writeJsonLines(result, path);
  const pages: Uint8Array[] = [];
  const pendingRows: string[] = [];
  for await (const lines of readJsonLines(path)) {
    pendingRows.push(...lines);
    while (pendingRows.length >= PAGE_ROWS)
      pages.push(await packPage(pendingRows.splice(0, PAGE_ROWS)));
  }
  if (pendingRows.length > 0) pages.push(await packPage(pendingRows));
  const { name, description } = report;
  return { name, description, columns: result.columns.map(({ name }) => name), total, pages };
}
