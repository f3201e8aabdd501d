import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { InputError } from '../../../common/input-error.js';
import { legacyEncodingOf, WESTERN, wideEncodingOf } from '../../../common/text-encoding.js';
import { MAX_LINE_BYTES, readStart } from '../sources/file-kind.js';
import type { PlainFile } from '../sources/unpack.js';

const LINE_END = /\r?\n|\r/;
/** A UTF-8 sequence, or else one byte. */
const NON_ASCII_PIECE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const [LF, CR] = [0x0a, 0x0d];
const ENOUGH_ODD_BYTES = 2 ** 16;

export interface LineBatch {
  /** The number of `lines[0]` in the file, from 1. */
  readonly firstLine: number;
  readonly lines: readonly string[];
  /** The first line of the batch that was not UTF-8. */
  readonly legacyLine?: number;
}

export async function wideEncoding({ path, label }: PlainFile): Promise<string | undefined> {
  return wideEncodingOf(await readStart(path, label, 4));
}

/** Of the lines that are not UTF-8: as given, or else going by the first of them. */
export async function legacyEncoding(file: PlainFile): Promise<string> {
  if (file.encoding) return file.encoding;
  let odd = '';
  for await (const bytes of wholeLines(file)) {
    if (isUtf8(bytes)) continue;
    const lines = bytes.toString('latin1').split(LINE_END);
    odd += lines.filter((line) => !isUtf8(Buffer.from(line, 'latin1'))).join('\n') + '\n';
    if (odd.length > ENOUGH_ODD_BYTES) break;
  }
  return legacyEncodingOf(Buffer.from(odd, 'latin1'));
}

/** Decodes a file's lines, whatever their encoding and line ends. */
export async function* readLines(file: PlainFile): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  let encoding: string | undefined;
  for await (const bytes of wholeLines(file)) {
    if (!isUtf8(bytes)) encoding ??= await legacyEncoding(file);
    const batch = decode(bytes, firstLine, file.label, encoding);
    yield batch;
    firstLine += batch.lines.length;
  }
}

/** It ends with the start of a line that is too long, if there is one. */
async function* wholeLines(file: PlainFile): AsyncGenerator<Buffer> {
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of readNarrow(file)) {
    pending = Buffer.concat([pending, chunk]);
    const end = endOfWholeLines(pending);
    if (end > 0) yield pending.subarray(0, end);
    pending = pending.subarray(end);
    if (pending.length > 4 * MAX_LINE_BYTES + 4) break;
  }
  if (pending.length > 0) yield pending;
}

/** The file's bytes, with a wide encoding turned into UTF-8. */
async function* readNarrow(file: PlainFile): AsyncGenerator<Buffer> {
  const encoding = await wideEncoding(file);
  const decoder = encoding ? iconv.getDecoder(encoding) : undefined;
  for await (const chunk of createReadStream(file.path) as AsyncIterable<Buffer>) {
    yield decoder ? Buffer.from(decoder.write(chunk)) : chunk;
  }
  yield Buffer.from(decoder?.end() ?? '');
}

function endOfWholeLines(bytes: Buffer): number {
  // A carriage return at the very end may be the start of a CRLF.
  const end = bytes.at(-1) === CR ? bytes.length - 1 : bytes.length;

  const settled = bytes.subarray(0, end);
  return Math.max(settled.lastIndexOf(LF), settled.lastIndexOf(CR)) + 1;
}

function decode(bytes: Buffer, firstLine: number, label: string, encoding = WESTERN): LineBatch {
  let legacyLine: number | undefined;
  // Line by line, because files joined from several sources mix the two encodings.
  const decodeLine = (binary: string, index: number): string => {
    const line = Buffer.from(binary, 'latin1');
    if (!isUtf8(line)) legacyLine ??= firstLine + index;
    // Two Chinese letters in GBK are often valid UTF-8 by chance.
    if (encoding !== WESTERN) return iconv.decode(line, encoding);
    return isUtf8(line) ? line.toString() : decodeLegacy(binary);
  };
  const lines = isUtf8(bytes)
    ? bytes.toString().split(LINE_END)
    : bytes.toString('latin1').split(LINE_END).map(decodeLine);
  if (lines.at(-1) === '') lines.pop();
  for (const [index, line] of lines.entries()) {
    if (line.length > MAX_LINE_BYTES) throw overlong(label, firstLine + index);
    if (line.startsWith('\uFEFF')) lines[index] = line.replace(/^\uFEFF+/, '');
  }
  if (bytes.includes(0)) {
    const line = firstLine + lines.findIndex((text) => text.includes('\0'));
    throw new InputError(`${label}, line ${line}: a zero byte, so this is not a whole text file.`);
  }
  return { firstLine, lines, legacyLine };
}

export const as1252 = (bytes: string): string =>
  iconv.decode(Buffer.from(bytes, 'latin1'), 'windows-1252');

/** Windows-1252; or, where most of a line is valid UTF-8, only the stray bytes in it. */
function decodeLegacy(binary: string): string {
  const pieces = binary.match(NON_ASCII_PIECE) ?? [];
  if (2 * pieces.filter((piece) => piece.length > 1).length <= pieces.length) return as1252(binary);
  return binary.replace(NON_ASCII_PIECE, (piece) =>
    piece.length > 1 ? Buffer.from(piece, 'latin1').toString() : as1252(piece),
  );
}

function overlong(label: string, line: number): InputError {
  return new InputError(`${label}, line ${line}: the line is longer than the limit of 1 MiB.`);
}
