import { createReadStream } from 'node:fs';
import { sqlText } from '../../engines/duckdb.js';
import { lineBatches } from '../../../common/line-batches.js';
import { type Result, selectForJson } from './result.js';

/** Writes a line for each row, and counts them. */
export function writeJsonLines(result: Result, path: string): Promise<number> {
  return result.database.number(
    `COPY (${selectForJson(result)}) TO ${sqlText(path)} (FORMAT json)`,
  );
}

/** The lines of such a file, in batches. */
export function readJsonLines(path: string): AsyncGenerator<string[]> {
  return lineBatches(createReadStream(path));
}
