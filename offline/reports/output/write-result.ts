import { createReadStream, createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { withScratchFile } from '../../../common/scratch-folder.js';
import { sqlText } from '../../engines/duckdb.js';
import { alignedTable } from './aligned-table.js';
import { selectForCsv } from './csv.js';
import { writeJsonLines } from './json-lines.js';
import type { OutputOptions } from './output-options.js';
import { decoded, idAsText, type Result, selectCells, selectForJson } from './result.js';

/** DuckDB writes the rows as it finds them, so a result may be larger than memory. */
export async function writeResult(
  result: Result,
  path: string,
  { format, delimiter = ',', header = true }: OutputOptions,
): Promise<void> {
  switch (format) {
    case 'table':
      return printResult(result, createWriteStream(path), { format, header }, true);
    case 'json':
      return copy(result, selectForJson(result), path, 'json, ARRAY true');
    case 'csv': {
      const options = `csv, DELIMITER ${sqlText(delimiter)}, HEADER ${header}`;
      return copy(result, selectForCsv(result), path, options);
    }
    case 'parquet': {
      const select = selectCells(result, (column) => decoded(result, column, idAsText));
      return copy(result, select, path, 'parquet');
    }
  }
}

/** By way of a scratch file, so that a query that fails prints nothing. */
export function printResult(
  result: Result,
  output: Writable,
  options: OutputOptions,
  end = false,
): Promise<void> {
  return withScratchFile(async (path) => {
    if (options.format === 'table') {
      await writeJsonLines(result, path);
      await pipeline(alignedTable(path, result.columns, options.header ?? true), output, { end });
    } else {
      await writeResult(result, path, options);
      await pipeline(createReadStream(path), output, { end });
    }
  });
}

function copy({ database }: Result, select: string, path: string, format: string): Promise<void> {
  return database.run(`COPY (${select}) TO ${sqlText(path)} (FORMAT ${format})`);
}
