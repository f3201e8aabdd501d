import { randomUUID } from 'node:crypto';
import type { Request, RequestHandler, Response } from 'express';
import type { Logger } from 'pino';
import type { Metrics } from './metrics.js';
import { asProblem, Problem, sendProblem } from './problem.js';

export type Handler = (request: Request, response: Response) => void | Promise<void>;

const USABLE_REQUEST_ID = /^[\w.:=+/-]{1,128}$/;
/** What proxies log for a client that left before its answer. */
export const CLIENT_LEFT = 499;

/** Gives a handler its request id, its problem documents, its latency metric and its log line. */
export function observed(
  route: string,
  handle: Handler,
  metrics: Metrics,
  logger: Logger,
): RequestHandler {
  return async (request, response) => {
    const started = performance.now();
    const given = request.headers['x-request-id'];
    const requestId =
      typeof given === 'string' && USABLE_REQUEST_ID.test(given) ? given : randomUUID();
    response.setHeader('X-Request-Id', requestId);
    try {
      await handle(request, response);
    } catch (error) {
      const problem = asProblem(error);
      if (!problem) logger.error({ requestId, route, err: error }, 'request failed');
      if (response.headersSent) response.destroy();
      else
        sendProblem(
          response,
          problem ?? new Problem(500, `Request ${requestId} failed. The log has the cause.`),
        );
    }
    const milliseconds = performance.now() - started;
    const { method } = request;
    const status = response.writableEnded ? response.statusCode : CLIENT_LEFT;
    metrics.requestDuration.observe({ route, method, status }, milliseconds / 1000);
    logger.info(
      { requestId, method, route, status, ms: Math.round(milliseconds * 100) / 100 },
      'request',
    );
  };
}
