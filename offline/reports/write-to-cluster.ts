import { InputError } from '../../common/input-error.js';
import type { ClusterDataset } from '../datasets/spark/cluster-dataset.js';
import { type ClusterFiles, nameOf, parentOf, uriOf } from '../engines/spark/files.js';
import type { NamedReport } from './registry.js';
import { SparkReports } from './engines/spark-reports.js';
import type { OutputOptions } from './output/output-options.js';
import { writeResult } from './output/write-result.js';
import type { GivenParameters } from './parameters.js';
import { readyReport } from './run-report.js';

/** What Spark leaves in a folder that it has written a table to. */
const PART = /^(_SUCCESS$|part-.*\.parquet$|\.)/;

/**
 * Runs a report into a URI. Parquet is a folder of parts, written by the executors. Any other format
 * is one file, laid out here.
 */
export async function writeToCluster(
  report: NamedReport,
  dataset: ClusterDataset,
  given: GivenParameters,
  output: OutputOptions,
  out: string,
): Promise<void> {
  const { files } = dataset.spark;
  const uri = uriOf(out);
  await requireReplaceable(files, uri);
  const engine = new SparkReports(dataset);
  await readyReport(report, engine, given);
  // Always the same, so that the next run clears what Ctrl-C has left.
  const draft = `${parentOf(uri)}.usher-draft-${nameOf(uri)}`;
  await files.remove(draft);
  try {
    if (output.format === 'parquet') await engine.writeParquet(report.sql, draft);
    else {
      const path = dataset.context.scratch.newPath();
      await writeResult(await engine.result(report.sql), path, output);
      await files.put(path, draft);
    }
    await requireReplaceable(files, uri);
    await files.remove(uri);
    await files.move(draft, uri);
  } finally {
    await files.remove(draft).catch(() => undefined);
  }
}

async function requireReplaceable(files: ClusterFiles, uri: string): Promise<void> {
  const entries = await files.list(uri);
  if (!entries || (await files.isFile(uri))) return;
  const isResult = uri.endsWith('.parquet') && entries.every(({ name }) => PART.test(name));
  if (!isResult) throw new InputError(`${uri} is a folder. --out takes a file.`);
}
