import { packagePath } from '../../common/package-path.js';
import { runNode } from './processes.js';

/** How long DuckDB takes just to load these files. */
export async function bareLoadSeconds(files: readonly string[]): Promise<number> {
  return Number((await runNode(packagePath('dist/bench/support/bare-load.js'), ...files)).output);
}
