import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { pino } from 'pino';
import supertest from 'supertest';
import { expect } from 'vitest';
import { Tally } from '../../models/insights/tally.js';
import type { Model } from '../../models/model.js';
import { type AppOptions, buildApp } from '../../services/api/app.js';
import { Metrics } from '../../services/api/metrics.js';
import { open } from './trained.js';
import { afterEachFile } from './after-file.js';

const servers: Server[] = [];

afterEachFile(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/**
 * The app on a loopback port, until the test file ends. `get` and `post` expect a 200 and return the
 * body; `http` is plain supertest.
 */
export async function apiOf(model: Model | undefined, options: Partial<AppOptions> = {}) {
  const metrics = new Metrics();
  if (model) metrics.modelLoaded(model.manifest);
  const logger = pino({ level: 'silent' });
  // A model alone, with no store or log behind it.
  const records = {
    trainsItself: false,
    trainings: async () => [],
    entriesOf: async () => [],
    hasKey: async () => false,
    tally: async () => new Tally(),
  };
  const server = createServer(
    buildApp({ source: { model }, metrics, logger, records, ...options }),
  );
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const http = supertest(server);
  const bodyOf = ({ status, text, body }: supertest.Response) => {
    expect(status, text).toBe(200);
    return body;
  };
  return {
    http,
    get: async (path: string) => bodyOf(await http.get(path)),
    post: async (path: string, body: object) => bodyOf(await http.post(path).send(body)),
  };
}

export type Api = Awaited<ReturnType<typeof apiOf>>;

/** The app over a store's current model. */
export async function serve(store: string, options: Partial<AppOptions> = {}) {
  return apiOf(await open(store), options);
}

/** Expects an RFC 9457 document that names the field, if one is given. */
export function expectProblem(response: supertest.Response, status: number, field?: string) {
  expect(response.status, response.text).toBe(status);
  expect(response.type).toBe('application/problem+json');
  expect(response.body).toMatchObject({
    type: expect.any(String),
    title: expect.any(String),
    status,
    detail: expect.stringContaining(field ?? ''),
    ...(field && { field }),
  });
}
