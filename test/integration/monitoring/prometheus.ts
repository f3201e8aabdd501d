import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse, stringify } from 'yaml';
import { packagePath } from '../../../common/package-path.js';
import { scratch } from '../../support/scratch.js';
import { start } from '../components/run.js';

interface Sample {
  readonly metric: Record<string, string>;
  readonly value: [time: number, value: string];
}

/** A private Prometheus with compose.yaml's settings and rules, but quick, and with these targets. Only the rules' waits are shorter. */
export async function startPrometheus(...targets: string[]) {
  const settings = parse(readFileSync(packagePath('k8s/compose/prometheus.yaml'), 'utf8'));
  settings.global = { scrape_interval: '1s', evaluation_interval: '1s' };
  settings.scrape_configs[0].static_configs = [
    { targets: targets.map((target) => new URL(target).host) },
  ];
  const folder = scratch({
    'prometheus.yaml': stringify(settings),
    'alerts.yaml': readFileSync(packagePath('k8s/monitoring/alerts.yaml'), 'utf8').replace(
      /for: \d+m/g,
      'for: 1s',
    ),
  });
  const server = start([
    'prometheus',
    `--config.file=${join(folder, 'prometheus.yaml')}`,
    `--storage.tsdb.path=${join(folder, 'data')}`,
    '--web.listen-address=127.0.0.1:0',
  ]);
  const address = await server.printed(/"Listening on" .*address=(127\.0\.0\.1:\d+)\s/);
  await server.printed(/ready to receive web requests/);
  const get = async <Data>(path: string) => {
    const response = await fetch(`http://${address}/api/v1/${path}`);
    const text = await response.text();
    expect(response.status, text).toBe(200);
    return JSON.parse(text).data as Data;
  };
  return {
    get,
    stop: server.stop,
    async query(query: string) {
      const { result } = await get<{ result: Sample[] }>(`query?${new URLSearchParams({ query })}`);
      return result.map(({ metric, value }) => ({ labels: metric, value: Number(value[1]) }));
    },
  };
}

export type Prometheus = Awaited<ReturnType<typeof startPrometheus>>;
