import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { constants, gunzip } from 'node:zlib';
import { headerKey, splitTable } from '../../../common/split-table.js';
import { decodeLines } from '../../../common/text-encoding.js';
import { sqlText } from '../../engines/duckdb.js';
import type { ReadContext } from '../read-context.js';
import { kindOf } from '../sources/file-kind.js';
import type { DataFile } from '../sources/source.js';
import { unpack } from '../sources/unpack.js';
import { formatOf } from './format-rules.js';
import { KNOWN_HEADERS } from './headers.js';
import type { Cells, Sample } from './sample.js';

const START_BYTES = 2 ** 17;
export const SAMPLE_ROWS = 400;

export type ParquetSampler = (file: DataFile, context: ReadContext) => Promise<Cells>;

export const sampleLocalParquet: ParquetSampler = async (file, context) => {
  const scan = `read_parquet(${sqlText((await unpack(file, context)).path)}, hive_partitioning = false)`;
  const header = (await context.database.columns(`FROM ${scan}`)).map(({ name }) => name);
  const rows = await context.database.rows<Record<string, string | null>>(
    `SELECT COLUMNS(*)::VARCHAR FROM ${scan} LIMIT ${SAMPLE_ROWS}`,
  );
  return { header, rows: rows.map((row) => header.map((name) => row[name] ?? '')) };
};

/** Undefined for a file that is empty or damaged. Loading it will say what is wrong. */
export async function sampleOf(
  file: DataFile,
  context: ReadContext,
  sampleParquet: ParquetSampler,
): Promise<Sample | undefined> {
  const files = file.parts ?? [file];
  const known = new Set(
    [
      ...KNOWN_HEADERS,
      ...Object.values(context.columns).map((name) => headerKey(String(name))),
    ].filter((key) => /\D/.test(key)),
  );
  for (const part of files) {
    const start = await startOf(part).catch(() => undefined);
    if (!start) return undefined;
    if (kindOf(start) === 'parquet')
      return sampleParquet(part, context).then(
        (cells) => ({ ...cells, files }),
        () => undefined,
      );
    const lines = await linesOf(start, context.encoding);
    const table = splitTable(lines, known);
    if (table.rows.length === 0 && !(table.header && files.length === 1)) continue;
    const rewritten = formatOf({ lines, table, known, label: part.label }, files, context);
    if (rewritten) return rewritten;
    const { delimiter, header, rows, width } = table;
    if (header)
      return { files, delimiter, header: header.cells, rows: rows.map(({ cells }) => cells) };
    const even = rows.filter(({ cells }) => cells.length === width);
    // A first row of words above numbers is a header, though of names that nobody knows.
    const hasDigits = (cell: string): boolean => /^[\d\W]*\d/.test(cell);
    const isHeaded =
      even.length > 1 &&
      even[0].cells.some(
        (cell, at) => !hasDigits(cell) && even.slice(1).every(({ cells }) => hasDigits(cells[at])),
      );
    if (isHeaded && even[0].cells.every((cell) => !/^\d+$/.test(cell)))
      return {
        files,
        delimiter,
        header: even[0].cells,
        rows: even.slice(1).map(({ cells }) => cells),
      };
    return {
      files,
      delimiter,
      rows: even.map(({ cells }) => cells),
      text: { delimiter, firstLine: 1, width },
    };
  }
  return undefined;
}

/** Without unpacking the rest. */
async function startOf({ content }: DataFile): Promise<Buffer> {
  const chunks: Buffer[] = [];
  if (typeof content === 'string')
    chunks.push(await buffer(createReadStream(content, { end: START_BYTES })));
  else {
    let size = 0;
    for await (const chunk of (await content()) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) > START_BYTES) break;
    }
  }
  const start = Buffer.concat(chunks).subarray(0, START_BYTES);
  if (kindOf(start) !== 'gzip') return start;
  return (
    await promisify(gunzip)(start.subarray(0, START_BYTES / 2), {
      finishFlush: constants.Z_SYNC_FLUSH,
    })
  ).subarray(0, START_BYTES);
}

async function linesOf(start: Buffer, encoding?: string): Promise<string[]> {
  if (kindOf(start) !== 'text') return [];
  const { lines } = await decodeLines(start, encoding);
  if (lines.some((line) => line.includes('\0'))) return [];
  // The last may have been cut.
  if (start.length >= START_BYTES / 2 && lines.length > 1) lines.pop();
  return lines.slice(0, SAMPLE_ROWS).map((line) => line.replace(/^\uFEFF+/, ''));
}
