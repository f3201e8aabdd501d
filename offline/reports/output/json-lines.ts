import { createReadStream } from 'node:fs';

/** The lines of a file that DuckDB wrote as JSON, in batches: one at a time is far slower. */
export async function* readJsonLines(path: string): AsyncGenerator<string[]> {
  let unfinished = '';
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield lines;
  }
}
