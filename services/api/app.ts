import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import type { Logger } from 'pino';
import { keyCheck } from './api-key.js';
import { LIMITS } from './limits.js';
import { type Handler, observed } from './observe.js';
import { asProblem, Problem } from './problem.js';
import { readJson } from './read-json.js';
import type { Route, WriteEntries } from './route.js';
import { routes } from './routes/index.js';
import { openRoutes, type ServiceState } from './routes/open.js';
import { sendJson } from './send.js';
import { validated } from './validate.js';
import { workQueue } from './work-queue.js';

export interface AppOptions extends ServiceState {
  readonly logger: Logger;
  /** Without it, the service is read-only. */
  readonly writeEntries?: WriteEntries;
}

/** The label of requests that match no route: their paths would make series without end. */
const UNMATCHED = 'unmatched';

/** Writing is the only way to change anything, so no route can forget to check. */
const refuseReadKey: WriteEntries = () => Promise.reject(new Problem(403, 'This key only reads.'));

export function buildApp(options: AppOptions): Express {
  const { source, metrics, logger } = options;
  const checkKey = keyCheck(options);
  const heavy = workQueue('heavy queries', LIMITS.heavyRunning, LIMITS.heavyWaiting);
  const streaming = workQueue('streams', LIMITS.openStreams, 0);
  const observe = (label: string, handle: Handler): RequestHandler =>
    observed(label, handle, metrics, logger);
  const refuse = (label: string, error: unknown): RequestHandler =>
    observe(label, () => {
      throw error;
    });

  const handlerOf =
    (route: Route): Handler =>
    async (request, response) => {
      const writeEntries = checkKey(request) === 'all' ? options.writeEntries : refuseReadKey;
      const given = route.method === 'post' ? await readJson(request, response) : request.query;
      const input = validated(route.input, given);
      for (;;) {
        const { model } = source;
        if (!model) throw new Problem(503, 'The model is still loading.');
        try {
          const call = { model, request, response, metrics, heavy, streaming, writeEntries };
          const answer = await route.handle(input, call);
          if (!route.output) response.writeHead(204).end();
          else if (answer !== undefined) sendJson(response, answer);
          return;
        } catch (error) {
          // A roll-over aborts the old model's sweep. Whoever waited for it asks the new model.
          const wasCutShort = model !== source.model && !asProblem(error);
          if (!wasCutShort || response.headersSent) throw error;
        }
      }
    };

  const app = express().disable('x-powered-by');
  const served = [
    ...routes.map((route) => ({ ...route, handler: handlerOf(route) })),
    ...openRoutes(options).map((route) => ({
      path: route.path,
      method: 'get' as const,
      handler: ((_, response) => route.answer(response)) satisfies Handler,
    })),
  ];
  for (const { method, path, handler } of served) app[method](path, observe(path, handler));
  for (const path of new Set(served.map(({ path }) => path))) {
    const methods = served
      .filter((one) => one.path === path)
      .map(({ method }) => method.toUpperCase());
    app.all(
      path,
      observe(path, (request, response) => {
        response.setHeader('Allow', methods.join(', ').replace('GET', 'GET, HEAD'));
        throw new Problem(405, `${path} takes ${methods.join(' or ')}, not ${request.method}.`);
      }),
    );
  }
  app.use(refuse(UNMATCHED, new Problem(404, 'There is no such route. /openapi.json lists them.')));
  app.use(((error, request, response, next) =>
    refuse(UNMATCHED, error)(request, response, next)) satisfies ErrorRequestHandler);
  return app;
}
