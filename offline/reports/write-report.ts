import { createWriteStream, realpathSync, statSync } from 'node:fs';
import { InputError } from '../../models/input-error.js';
import { type DatasetOptions, openDataset } from '../datasets/open-dataset.js';
import { writeAtomically } from '../write-atomically.js';
import { findReport } from './catalogue.js';
import type { OutputOptions } from './output/output-options.js';
import type { Result } from './output/result.js';
import { printResult, writeResult } from './output/write-result.js';
import { type GivenParameters, parseArguments } from './parameters.js';
import { prepareReport } from './run-report.js';

export interface ReportRequest {
  readonly name: string;
  readonly parameters: GivenParameters;
  readonly data: string;
  readonly reading: DatasetOptions;
  readonly output: OutputOptions;
  /** Without a file, the result goes to standard output. */
  readonly out?: string;
}

/** Runs one report, from the data set's files to its written result. */
export async function writeReport(request: ReportRequest): Promise<void> {
  const { parameters, output, out } = request;
  const report = await findReport(request.name);
  // Before the data is read, or even downloaded.
  parseArguments(report, parameters);
  const run = async (write: (result: Result) => Promise<void>): Promise<void> => {
    const dataset = await openDataset(request.data, { ...request.reading, inPlace: true });
    try {
      await write(await prepareReport(report, dataset, parameters));
    } finally {
      await dataset.close();
    }
  };

  if (out === undefined) return run((result) => printResult(result, process.stdout, output));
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
