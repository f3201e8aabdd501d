import type { Request, Response } from 'express';
import type { Model } from '../../../models/model.js';
import { sendExplorer } from '../../explorer/send-page.js';
import { type Access, foreignCheck } from '../access.js';
import { needsKey } from '../api-key.js';
import type { Metrics } from '../metrics.js';
import { type OpenRoute, openApiDocument } from '../openapi.js';
import { Problem } from '../problem.js';
import { sendJson } from '../send.js';
import { routes } from './index.js';

export interface ServiceState extends Access {
  /** Asked anew for each request, so that the model can be swapped. */
  readonly source: { readonly model: Model | undefined; readonly lacksLog?: boolean };
  readonly metrics: Metrics;
  readonly isDraining?: () => boolean;
}

interface ServedOpenRoute extends OpenRoute {
  answer(response: Response, request: Request): void | Promise<void>;
}

export function notReady({ lacksLog }: ServiceState['source']): Problem {
  return new Problem(
    503,
    lacksLog ? 'The ratings log has not been read yet.' : 'The model is still loading.',
  );
}

/** The routes that need no API key, and answer while the model is still loading. */
export function openRoutes({
  source,
  metrics,
  isDraining,
  ...access
}: ServiceState): ServedOpenRoute[] {
  let document: object | undefined;
  const refuseForeign = needsKey(access) ? () => undefined : foreignCheck(access);
  /** For the routes that are for people, and not for probes. */
  const page =
    (answer: ServedOpenRoute['answer']): ServedOpenRoute['answer'] =>
    (response, request) => {
      refuseForeign(request);
      if (source.lacksLog) throw notReady(source);
      return answer(response, request);
    };
  const open: ServedOpenRoute[] = [
    {
      path: '/healthz',
      summary: 'Liveness',
      statuses: [200],
      answer: (response) => sendJson(response, { status: 'ok' }),
    },
    {
      path: '/readyz',
      summary:
        'Readiness: whether a model is loaded, its log has been read, and the service is not stopping',
      statuses: [200, 503],
      answer(response) {
        if (isDraining?.()) throw new Problem(503, 'The service is stopping.');
        if (!source.model) throw notReady(source);
        sendJson(response, { status: 'ready', version: source.model.manifest.version });
      },
    },
    {
      path: '/metrics',
      summary: 'Metrics, as Prometheus text',
      statuses: [200, 403, 503],
      async answer(response, request) {
        refuseForeign(request);
        const text = await metrics.text();
        response.setHeader('Content-Type', metrics.contentType).end(text);
      },
    },
    {
      path: '/openapi.json',
      summary: 'This description',
      statuses: [200, 403, 503],
      answer: page((response) =>
        sendJson(response, (document ??= openApiDocument(routes, open, needsKey(access)))),
      ),
    },
    {
      path: '/',
      summary: 'The explorer, a web page',
      statuses: [200, 403, 503],
      answer: page(sendExplorer),
    },
  ];
  return open;
}
