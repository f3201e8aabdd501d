import type { IncomingMessage, ServerResponse } from 'node:http';
import express from 'express';
import { LIMITS } from './limits.js';
import { Problem } from './problem.js';

type Request = IncomingMessage & { body?: unknown };

// Any content type, because `curl -d` calls JSON a form.
const readBytes = express.raw({ limit: LIMITS.bodyBytes, type: () => true });
/** JSON is UTF-8. Other bytes are refused, because mending them would make one id of `José` and `Josè`. */
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** A request without a body reads as `{}`. */
export async function readJson(request: Request, response: ServerResponse): Promise<unknown> {
  if (request.body === undefined || !request.readableEnded) {
    const error = await new Promise<unknown>((resolve) => readBytes(request, response, resolve));
    if (error) throw refusalOf(error as Error);
  }
  // Unless they are bytes, the app is mounted behind a body parser of its host's.
  const { body = '', headers } = request;
  if (typeof body === 'string' || Buffer.isBuffer(body)) return parsed(body);
  if (!headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded'))
    return body;
  throw new Problem(
    415,
    'body: it was read as a form before it reached Usher. Send it as application/json, or mount the app before express.urlencoded().',
    'body',
  );
}

function parsed(body: string | Buffer): unknown {
  try {
    return JSON.parse(utf8.decode(typeof body === 'string' ? Buffer.from(body) : body) || '{}');
  } catch (error) {
    throw refusalOf(error as Error);
  }
}

function refusalOf({ status, message }: Error & { status?: number }): Problem {
  if (status === 413) return new Problem(413, 'body: it is over the limit of 4 MB', 'body');
  return new Problem(status === 415 ? 415 : 400, `body: not readable as JSON: ${message}`, 'body');
}
