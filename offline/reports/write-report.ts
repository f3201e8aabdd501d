import { createWriteStream, realpathSync, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { InputError } from '../../common/input-error.js';
import { isClusterPlace } from '../engines/spark/options.js';
import { writeAtomically } from '../../common/write-atomically.js';
import type { ReportEngine } from './engines/report-engine.js';
import { findReport } from './registry.js';
import type { OutputOptions } from './output/output-options.js';
import type { Result } from './output/result.js';
import { printResult, writeResult } from './output/write-result.js';
import { type GivenParameters, parseArguments } from './parameters.js';
import type { Report } from './report.js';
import { prepareReport, readyReport } from './run-report.js';

export interface ReportRequest {
  readonly name: string;
  readonly parameters: GivenParameters;
  readonly output: OutputOptions;
  /** A file, a URI, or a stream, which is left open. */
  readonly out: string | Writable;
}

/** Opens the data set for some work, and closes it afterwards. */
export type WithData = (
  work: (engine: ReportEngine) => Promise<void>,
  uses?: Report['uses'],
) => Promise<void>;

/** Runs one report, from the data set's files to its written result. */
export async function writeReport(request: ReportRequest, withData: WithData): Promise<void> {
  const { name, parameters, output, out } = request;
  const report = await findReport(name);
  // Before the data is read, or even downloaded.
  parseArguments(report, parameters);
  // A parameter's value is looked for among all rows.
  const searched = Object.keys(parameters).map((name) => report.parameters?.[name]?.among?.table);
  const uses = Object.fromEntries(
    Object.entries(report.uses ?? {}).filter(([table]) => !searched.includes(table)),
  );
  const run = (write: (result: Result) => Promise<void>): Promise<void> =>
    withData(
      async (engine) =>
        write(await engine.showing(name, () => prepareReport(report, engine, parameters))),
      uses,
    );

  if (typeof out !== 'string') return run((result) => printResult(result, out, output));
  if (isClusterPlace(out)) {
    return withData((engine) => {
      const prepare = (): Promise<string> =>
        readyReport(report, engine, parameters).then(() => report.sql);
      return engine.showing(name, () => engine.writeToUri(out, output, prepare));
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
