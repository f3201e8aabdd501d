import type { Readable } from 'node:stream';

/** The whole lines of a stream of UTF-8, in batches: one at a time is far slower. */
export async function* lineBatches(stream: Readable): AsyncGenerator<string[], void> {
  let unfinished = '';
  for await (const chunk of stream.setEncoding('utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield lines;
  }
}
