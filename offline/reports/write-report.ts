import { createWriteStream, realpathSync, statSync } from 'node:fs';
import { InputError } from '../../common/input-error.js';
import { type AnyDataset, withDataset } from '../datasets/any-dataset.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { isClusterPlace, type SparkOptions } from '../engines/spark/options.js';
import { writeAtomically } from '../../common/write-atomically.js';
import { type NamedReport, findReport } from './registry.js';
import type { OutputOptions } from './output/output-options.js';
import type { Result } from './output/result.js';
import { printResult, writeResult } from './output/write-result.js';
import { type GivenParameters, parseArguments } from './parameters.js';
import { prepareReport } from './run-report.js';
import { writeToCluster } from './write-to-cluster.js';

export interface ReportRequest {
  readonly name: string;
  readonly parameters: GivenParameters;
  readonly data: string;
  readonly reading: DatasetOptions;
  readonly output: OutputOptions;
  /** Without a file, the result goes to standard output. */
  readonly out?: string;
  /** Without one, DuckDB runs the report. */
  readonly cluster?: SparkOptions;
}

/** Runs one report, from the data set's files to its written result. */
export async function writeReport(request: ReportRequest): Promise<void> {
  const { parameters, output, out, cluster } = request;
  const report = await findReport(request.name);
  // Before the data is read, or even downloaded.
  parseArguments(report, parameters);
  const reading = { ...request.reading, inPlace: true };
  const run = (write: (result: Result) => Promise<void>): Promise<void> =>
    withDataset(request.data, reading, cluster, async (dataset) =>
      write(await inStage(report, dataset, () => prepareReport(report, dataset, parameters))),
    );

  if (out === undefined) return run((result) => printResult(result, process.stdout, output));
  if (isClusterPlace(out)) {
    return withDataset(request.data, reading, cluster, (dataset) => {
      if (!('spark' in dataset)) throw new InputError(`${out} needs --engine spark.`);
      return inStage(report, dataset, () =>
        writeToCluster(report, dataset, parameters, output, out),
      );
    });
  }
  const existing = statSync(out, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new InputError(`${out} is a folder. --out takes a file.`);
  // A pipe or a device, such as /dev/null, must not be replaced by a file.
  if (existing && !existing.isFile()) {
    return run((result) => printResult(result, createWriteStream(out), output, true));
  }
  return writeAtomically(existing ? realpathSync(out) : out, (draft) =>
    run((result) => writeResult(result, draft, output)),
  );
}

/** A cluster takes long enough to need a bar. */
function inStage<T>(
  { name }: NamedReport,
  dataset: AnyDataset,
  work: () => Promise<T>,
): Promise<T> {
  return 'spark' in dataset
    ? dataset.spark.following(dataset.context.progress).stage(name, work)
    : work();
}
