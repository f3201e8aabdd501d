import { createReadStream } from 'node:fs';
import { sqlText } from '../../engines/duckdb.js';
import { type Result, selectForJson } from './result.js';

/** Writes a line for each row, and counts them. */
export function writeJsonLines(result: Result, path: string): Promise<number> {
  return result.database.number(
    `COPY (${selectForJson(result)}) TO ${sqlText(path)} (FORMAT json)`,
  );
}

/** The lines of such a file, in batches: one at a time is far slower. */
export async function* readJsonLines(path: string): AsyncGenerator<string[]> {
  let unfinished = '';
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield lines;
  }
}
