import type { IncomingMessage, ServerResponse } from 'node:http';
import express from 'express';
import { LIMITS } from './limits.js';
import { Problem } from './problem.js';

// Any content type, because `curl -d` calls JSON a form.
const parse = express.json({ limit: LIMITS.bodyBytes, type: () => true });

/** A request without a body reads as `{}`. */
export function readJson(
  request: IncomingMessage & { body?: unknown },
  response: ServerResponse,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    parse(request, response, (error?: { status?: number; message: string }) => {
      if (!error) resolve(request.body ?? {});
      else if (error.status === 413)
        reject(new Problem(413, 'body: it is over the limit of 4 MB', 'body'));
      else
        reject(
          new Problem(
            error.status === 415 ? 415 : 400,
            `body: not readable as JSON: ${error.message}`,
            'body',
          ),
        );
    });
  });
}
