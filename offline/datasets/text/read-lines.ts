import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { InputError } from '../../../common/input-error.js';
import { MAX_LINE_BYTES, readStart } from '../sources/file-kind.js';
import type { PlainFile } from '../sources/unpack.js';

const LINE_END = /\r?\n|\r/;
/** A UTF-8 sequence, or else one byte. */
const NON_ASCII_PIECE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const [LF, CR] = [0x0a, 0x0d];

export interface LineBatch {
  /** The number of `lines[0]` in the file, from 1. */
  readonly firstLine: number;
  readonly lines: readonly string[];
  /** The first line of the batch that was not UTF-8. */
  readonly legacyLine?: number;
}

/** UTF-16 or UTF-32, by the mark or by the zero bytes beside Latin letters and digits. */
export async function wideEncoding({ path, label }: PlainFile): Promise<string | undefined> {
  const start = (await readStart(path, label, 4)).toString('hex');
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000(feff|00..)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00..)/.test(start)) return 'utf-16be';
  return undefined;
}

/** Decodes a file's lines, whatever their encoding and line ends. */
export async function* readLines(file: PlainFile): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of readNarrow(file)) {
    pending = Buffer.concat([pending, chunk]);
    const end = endOfWholeLines(pending);
    if (end > 0) {
      const batch = decode(pending.subarray(0, end), firstLine, file.label);
      yield batch;
      firstLine += batch.lines.length;
      pending = pending.subarray(end);
    }
    if (pending.length > MAX_LINE_BYTES + 1) throw overlong(file.label, firstLine);
  }
  if (pending.length > 0) yield decode(pending, firstLine, file.label);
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

function decode(bytes: Buffer, firstLine: number, label: string): LineBatch {
  let legacyLine: number | undefined;
  // Line by line, because files joined from several sources mix the two encodings.
  const decodeLine = (binary: string, index: number): string => {
    const line = Buffer.from(binary, 'latin1');
    if (isUtf8(line)) return line.toString();
    legacyLine ??= firstLine + index;
    return decodeLegacy(binary);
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
