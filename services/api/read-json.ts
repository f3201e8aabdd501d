import type { IncomingMessage, ServerResponse } from 'node:http';
import express from 'express';
import { LIMITS } from './limits.js';
import { Problem } from './problem.js';

type Request = IncomingMessage & { body?: unknown };

// Any content type, because `curl -d` calls JSON a form.
const parse = express.json({ limit: LIMITS.bodyBytes, type: () => true });

/** A request without a body reads as `{}`. */
export async function readJson(request: Request, response: ServerResponse): Promise<unknown> {
  if (request.body !== undefined && request.readableEnded) return alreadyRead(request);
  return new Promise((resolve, reject) => {
    parse(request, response, (error?: Error & { status?: number }) => {
      if (!error) resolve(request.body ?? {});
      else if (error.status === 413)
        reject(new Problem(413, 'body: it is over the limit of 4 MB', 'body'));
      else reject(unreadable(error.status === 415 ? 415 : 400, error));
    });
  });
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw unreadable(400, error as Error);
  }
}

/** The app is mounted behind a body parser of its host's. */
function alreadyRead({ body, headers }: Request): unknown {
  if (typeof body === 'string' || Buffer.isBuffer(body)) return parsed(String(body) || '{}');
  if (!headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded'))
    return body;
  throw new Problem(
    415,
    'body: it was read as a form before it reached Usher. Send it as application/json, or mount the app before express.urlencoded().',
    'body',
  );
}

function unreadable(status: number, cause: Error): Problem {
  return new Problem(status, `body: not readable as JSON: ${cause.message}`, 'body');
}
