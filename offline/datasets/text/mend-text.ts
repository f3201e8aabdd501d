import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Progress } from '../../../common/progress.js';
import { EMPTY_ROW } from '../../../common/split-table.js';
import type { PlainFile } from '../sources/unpack.js';
import type { Dialect } from './detect-dialect.js';
import { readLines } from './read-lines.js';

/** Starts each line's number. It is a control character, so that no text is taken for one. */
export const LINE_MARK = '\x1e';

/**
 * Writes a copy with plain line ends, and without the title, headers and empty rows. Each
 * line gains its number in the original as a first field, since DuckDB counts rows and not lines.
 * Returns how many lines hold a row, or part of one.
 */
export async function mendText(
  file: PlainFile,
  dialect: Dialect,
  target: string,
  progress: Progress,
  omitted: ReadonlySet<number> = new Set(),
): Promise<number> {
  const { delimiter, header } = dialect;
  let lineCount = 0;
  async function* mended(): AsyncGenerator<string> {
    for await (const batch of readLines(file, progress)) {
      let text = '';
      let line = batch.firstLine;
      for (const content of batch.lines) {
        const isRow =
          line >= dialect.firstLine && content !== header?.text && !EMPTY_ROW.test(content);
        if (!isRow || omitted.has(line)) {
          // DuckDB passes over an empty line, but keeps it within a quoted field.
          if (lineCount > 0) text += '\n';
        } else {
          text += `${LINE_MARK}${line}${delimiter}${content}\n`;
          lineCount++;
        }
        line++;
      }
      yield text;
    }
  }
  await pipeline(mended, createWriteStream(target));
  return lineCount;
}
