import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import autocannon from 'autocannon';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { packagePath } from '../../../common/package-path.js';
import { scratch } from '../../support/scratch.js';
import { usherServe } from '../../support/usher.js';
import { generatedStore } from '../components/generated-store.js';
import { type Prometheus, startPrometheus } from './prometheus.js';

interface Panel {
  readonly title: string;
  readonly targets?: { expr: string }[];
}

interface Rule {
  readonly query: string;
  readonly health: string;
}

const dashboard = readFileSync(packagePath('k8s/components/monitoring/dashboard.json'), 'utf8');
/** Each panel's queries, with the variables filled in as Grafana does for "All". */
const queries = (JSON.parse(dashboard).panels as Panel[]).flatMap(({ title, targets = [] }) =>
  targets.map(({ expr }) => ({
    title,
    expression: expr.replaceAll('$__rate_interval', '2m').replaceAll('$namespace', '.*'),
  })),
);

const post = (path: string, body: object): autocannon.Request => ({
  method: 'POST',
  path,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

/** One in four recommendations falls back, and one request in eight is an error. */
const TRAFFIC = [
  ...[1, 2, 3, 'stranger'].map((userId) => post('/recommend', { userId })),
  post('/ratings', { ratings: [{ userId: 1, movieId: 1, rating: 4 }] }),
  {
    ...post('/events', {}),
    // Each is another viewing, since a repeated one does not count.
    setupRequest: (request) => ({
      ...request,
      body: JSON.stringify({
        events: [
          {
            userId: randomUUID(),
            movieId: 2,
            type: 'watch',
            recommendationId: `best.${randomUUID()}..recommend`,
          },
        ],
      }),
    }),
  },
  { method: 'GET', path: '/users/1' },
  { method: 'GET', path: '/users/stranger' },
] satisfies autocannon.Request[];
const CONNECTIONS = 4;
const ROUNDS = CONNECTIONS * 100;
const REQUESTS_SEEN = 'sum(usher_http_request_duration_seconds_count{route!="/metrics"})';
const POLL = { timeout: 30_000, interval: 250 };

let store: string;
const log = join(scratch(), 'ratings.db');

beforeAll(async () => {
  store = await generatedStore();
});

describe.each([1, 2])('Prometheus, scraping %i worker(s) under load', (workers) => {
  let service: Awaited<ReturnType<typeof usherServe>>;
  let prometheus: Prometheus;
  const valueOf = async (expression: string) => (await prometheus.query(expression)).at(0)?.value;
  const panel = (title: string) =>
    prometheus.query(queries.find((query) => query.title === title)!.expression);
  const rules = async () =>
    (await prometheus.get<{ groups: { rules: Rule[] }[] }>('rules')).groups[0].rules;

  beforeAll(async () => {
    service = await usherServe(['--model', store, '--ratings-log', log, `--workers=${workers}`]);
    prometheus = await startPrometheus(service.url);
    // A rate needs two samples of a series, so each half of the load is scraped by itself.
    for (const rounds of [ROUNDS, 2 * ROUNDS]) {
      const { errors, ...answers } = await autocannon({
        url: service.url,
        connections: CONNECTIONS,
        amount: ROUNDS * TRAFFIC.length,
        requests: TRAFFIC,
      });
      expect([errors, answers['5xx']]).toEqual([0, 0]);
      const sent = rounds * TRAFFIC.length;
      await vi.waitFor(async () => expect(await valueOf(REQUESTS_SEEN)).toBe(sent), POLL);
    }
  });

  afterAll(() => Promise.all([prometheus?.stop(), service?.stop()]));

  it('counts each rating and recommendation once', async () => {
    expect(await valueOf('usher_ratings_accepted_total')).toBe(2 * ROUNDS);
    expect(await valueOf('sum(usher_recommendations_total)')).toBe(2 * ROUNDS * 4);
  });

  it.each(queries)('has data for the panel $title', async ({ expression }) => {
    const values = (await prometheus.query(expression)).map(({ value }) => value);
    expect(values).not.toEqual([]);
    expect(values.filter((value) => !Number.isFinite(value))).toEqual([]);
  });

  it('shows what happened', async () => {
    const routes = (await panel('p99 by route')).map(({ labels }) => labels.route);
    expect(routes.sort()).toEqual(['/events', '/ratings', '/recommend', '/users/:id']);
    expect(await panel('Errors by route and status')).toMatchObject([
      { labels: { route: '/users/:id', status: '404' } },
    ]);
    expect(await panel('Server errors')).toMatchObject([{ value: 0 }]);
    expect((await panel('Fallback share'))[0].value).toBeCloseTo(1 / 4, 1);
    expect(await panel('Take-up by placement')).toMatchObject([
      { labels: { placement: 'recommend' }, value: expect.closeTo(1 / 4, 1) },
    ]);
    const version = readFileSync(join(store, 'current'), 'utf8').trim();
    expect(await panel('Model version')).toMatchObject([{ labels: { version } }]);
  });

  it('evaluates every alert, on metrics that exist', async () => {
    await expect
      .poll(async () => new Set((await rules()).map(({ health }) => health)), POLL)
      .toEqual(new Set(['ok']));
    for (const { query } of await rules()) {
      for (const metric of query.match(/\w+(?=\{)/g)!)
        expect(await prometheus.query(`${metric}{job="usher"}`), metric).not.toEqual([]);
    }
  });
});
