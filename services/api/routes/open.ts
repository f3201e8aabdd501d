import type { Response } from 'express';
import type { Model } from '../../../models/model.js';
import { sendExplorer } from '../../explorer/send-page.js';
import { type Keys, needsKey } from '../api-key.js';
import type { Metrics } from '../metrics.js';
import { type OpenRoute, openApiDocument } from '../openapi.js';
import { Problem } from '../problem.js';
import { sendJson } from '../send.js';
import { routes } from './index.js';

export interface ServiceState extends Keys {
  /** Asked anew for each request, so that the model can be swapped. */
  readonly source: { readonly model: Model | undefined };
  readonly metrics: Metrics;
  readonly isDraining?: () => boolean;
}

interface ServedOpenRoute extends OpenRoute {
  answer(response: Response): void | Promise<void>;
}

/** The routes that need no API key, and answer while the model is still loading. */
export function openRoutes({
  source,
  metrics,
  isDraining,
  ...keys
}: ServiceState): ServedOpenRoute[] {
  let document: object | undefined;
  const open: ServedOpenRoute[] = [
    {
      path: '/healthz',
      summary: 'Liveness',
      statuses: [200],
      answer: (response) => sendJson(response, { status: 'ok' }),
    },
    {
      path: '/readyz',
      summary: 'Readiness: whether a model is loaded, and the service is not stopping',
      statuses: [200, 503],
      answer(response) {
        if (isDraining?.()) throw new Problem(503, 'The service is stopping.');
        if (!source.model) throw new Problem(503, 'The model is still loading.');
        sendJson(response, { status: 'ready', version: source.model.manifest.version });
      },
    },
    {
      path: '/metrics',
      summary: 'Metrics, as Prometheus text',
      statuses: [200, 503],
      async answer(response) {
        const text = await metrics.text();
        response.setHeader('Content-Type', metrics.contentType).end(text);
      },
    },
    {
      path: '/openapi.json',
      summary: 'This description',
      statuses: [200],
      answer: (response) =>
        sendJson(response, (document ??= openApiDocument(routes, open, needsKey(keys)))),
    },
    { path: '/', summary: 'The explorer, a web page', statuses: [200], answer: sendExplorer },
  ];
  return open;
}
