import { withFile } from '../../../models/store/checked-files.js';
import { withScratchFile } from '../../../common/scratch-folder.js';
import type { Spark } from './session.js';

const ROWS_PER_WRITE = 10_000;

/** Names some of this machine's rows on the cluster. They pass through the driver's memory. */
export function upload(
  spark: Spark,
  name: string,
  schema: string,
  rows: Iterable<object>,
): Promise<void> {
  return withScratchFile(async (path) => {
    await withFile(path, 'w', async (file) => {
      const lines: string[] = [];
      for (const row of rows) {
        lines.push(`${JSON.stringify(row)}\n`);
        if (lines.length === ROWS_PER_WRITE) await file.appendFile(lines.splice(0).join(''));
      }
      await file.appendFile(lines.join(''));
    });
    await spark.upload(name, schema, path);
  });
}
