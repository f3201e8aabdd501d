import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { InputError } from '../../../common/input-error.js';
import type { Progress } from '../../../common/progress.js';
import { MAX_LINE_BYTES } from '../sources/file-kind.js';

const [LF, CR] = [0x0a, 0x0d];

export interface LineBatch {
  /** The number of `lines[0]` in the file, from 1. */
  readonly firstLine: number;
  readonly lines: readonly string[];
}

/** The lines of a file in UTF-8, whatever their ends. `progress` is told of the first damaged one. */
export async function* readLines(
  { path, label }: { readonly path: string; readonly label: string },
  progress?: Progress,
): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  for await (const bytes of wholeLines(path)) {
    const lines = bytes.toString().split(/\r?\n|\r/);
    if (lines.at(-1) === '') lines.pop();
    const at = (index: number): string => `${label}, line ${firstLine + index}`;
    const firstWith = (text: string): string => at(lines.findIndex((line) => line.includes(text)));
    for (const [index, line] of lines.entries()) {
      if (line.length > MAX_LINE_BYTES)
        throw new InputError(`${at(index)}: the line is longer than the limit of 1 MiB.`);
      if (line.startsWith('\uFEFF')) lines[index] = line.replace(/^\uFEFF+/, '');
    }
    if (bytes.includes(0)) {
      const damaged = lines.findIndex((line) => line.includes('\0'));
      // A reader may want only the start of the file.
      if (damaged > 0) yield { firstLine, lines: lines.slice(0, damaged) };
      throw new InputError(
        `${at(damaged)}: a zero byte, so this is not a whole text file. If it is in UTF-16, say --encoding utf-16.`,
      );
    }
    if (progress && !isUtf8(bytes)) {
      progress.warn(
        `${firstWith('\uFFFD')}: bytes that are not UTF-8 are read as \uFFFD, here and below.`,
      );
      progress = undefined;
    }
    yield { firstLine, lines };
    firstLine += lines.length;
  }
}

/** A file's bytes in batches of whole lines. It ends with the start of a line that is too long. */
export async function* wholeLines(path: string): AsyncGenerator<Buffer> {
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 18 })) {
    pending = Buffer.concat([pending, chunk as Buffer]);
    // A carriage return at the very end may be the start of a CRLF.
    const settled = pending.at(-1) === CR ? pending.subarray(0, -1) : pending;
    const end = Math.max(settled.lastIndexOf(LF), settled.lastIndexOf(CR)) + 1;
    if (end > 0) yield pending.subarray(0, end);
    pending = pending.subarray(end);
    if (pending.length > 4 * MAX_LINE_BYTES + 4) break;
  }
  if (pending.length > 0) yield pending;
}
