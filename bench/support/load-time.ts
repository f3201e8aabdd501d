import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../common/package-path.js';
import { runNode } from './processes.js';
import { generatedData } from './workspace.js';

/** How long DuckDB takes just to load these files. */
export async function bareLoadSeconds(files: readonly string[]): Promise<number> {
  return Number((await runNode(packagePath('dist/bench/support/bare-load.js'), ...files)).output);
}

/** The same for all files of scale 1: the unit in which training and start-up are measured. */
export async function loadSeconds(): Promise<number> {
  const data = await generatedData(1);
  const files = readdirSync(data).filter((name) => name.endsWith('.csv'));
  return bareLoadSeconds(files.map((name) => join(data, name)));
}
