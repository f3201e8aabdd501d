import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';

export const NDJSON = 'application/x-ndjson';

const LINES_PER_CHUNK = 1000;

/** Leaner than Express's `json`, which parses the content type again and hashes the body. */
export function sendJson(
  response: ServerResponse,
  body: unknown,
  status = 200,
  type = 'application/json; charset=utf-8',
): void {
  const text = JSON.stringify(body);
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(text) });
  response.end(text);
}

/** A line per row, no faster than the client reads, with other requests served in between. */
export async function streamLines(
  response: ServerResponse,
  rows: Iterable<unknown>,
): Promise<void> {
  async function* chunks(): AsyncGenerator<string> {
    let lines: string[] = [];
    for (const row of rows) {
      if (lines.push(`${JSON.stringify(row)}\n`) < LINES_PER_CHUNK) continue;
      yield lines.join('');
      lines = [];
      await setImmediate();
    }
    yield lines.join('');
  }
  response.setHeader('Content-Type', NDJSON);
  await pipeline(Readable.from(chunks()), response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}
