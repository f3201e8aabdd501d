import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';

export const NDJSON = 'application/x-ndjson';

const JSON_TYPE = 'application/json; charset=utf-8';
const LINES_PER_CHUNK = 1000;
const PIECE_BYTES = 2 ** 16;

/** Leaner than Express's `json`, which parses the content type again and hashes the body. */
export function sendJson(
  response: ServerResponse,
  body: unknown,
  status = 200,
  type = JSON_TYPE,
): void {
  sendText(response, JSON.stringify(body), status, type);
}

function sendText(response: ServerResponse, text: string, status: number, type: string): void {
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(text) });
  response.end(text);
}

/** Sends answers, and gives false for a large one while too many bytes of others are still unread. */
export function answerSender(
  mostUnsent: number,
): (response: ServerResponse, body: unknown, status?: number) => boolean | Promise<boolean> {
  let unsent = 0;
  const sendLarge = async (
    response: ServerResponse,
    bytes: Buffer,
    status: number,
  ): Promise<boolean> => {
    // In pieces, so that the server can tell a slow reader from one that has stopped.
    function* pieces(): Generator<Buffer> {
      for (let at = 0; at < bytes.length; at += PIECE_BYTES)
        yield bytes.subarray(at, at + PIECE_BYTES);
    }
    unsent += bytes.length;
    response.writeHead(status, { 'Content-Type': JSON_TYPE, 'Content-Length': bytes.length });
    await pipeTo(response, pieces()).finally(() => (unsent -= bytes.length));
    return true;
  };
  return (response, body, status = 200) => {
    const text = JSON.stringify(body);
    if (text.length <= PIECE_BYTES) sendText(response, text, status, JSON_TYPE);
    else if (unsent > 0 && unsent + text.length > mostUnsent) return false;
    else return sendLarge(response, Buffer.from(text), status);
    return true;
  };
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
  await pipeTo(response, chunks());
}

async function pipeTo(
  response: ServerResponse,
  chunks: Iterable<Buffer> | AsyncIterable<string>,
): Promise<void> {
  await pipeline(Readable.from(chunks), response).catch((error: unknown) => {
    // A client that leaves is no failure.
    if (!response.req.socket.destroyed) throw error;
  });
}
