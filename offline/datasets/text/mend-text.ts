import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { EMPTY_ROW } from '../../../common/split-table.js';
import type { PlainFile } from '../sources/unpack.js';
import type { Dialect } from './detect-dialect.js';
import { readLines } from './read-lines.js';

/** Starts each line's number. It is a control character, so that no text is taken for one. */
export const LINE_MARK = '\x1e';

export interface MendedText {
  /** How many lines hold a row, or part of one. */
  readonly lineCount: number;
  readonly legacyLine?: number;
}

/**
 * Writes a copy in UTF-8 with plain line ends, and without the title, headers and empty rows. Each
 * line gains its number in the original as a first field, since DuckDB counts rows and not lines.
 */
export async function mendText(
  file: PlainFile,
  dialect: Dialect,
  target: string,
  omitted: ReadonlySet<number> = new Set(),
): Promise<MendedText> {
  const { delimiter, header } = dialect;
  let lineCount = 0;
  let legacyLine: number | undefined;
  async function* mended(): AsyncGenerator<string> {
    for await (const batch of readLines(file)) {
      legacyLine ??= batch.legacyLine;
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
  return { lineCount, legacyLine };
}
