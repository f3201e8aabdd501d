import { DataqueryBuilder } from '@grafana/grafana-foundation-sdk/prometheus';

export const DATASOURCE = { type: 'prometheus', uid: '${datasource}' };

export const REQUESTS = 'usher_http_request_duration_seconds';
/** Probes and scrapes would drown the requests of a quiet service. */
export const FROM_CLIENTS = 'route!~"/healthz|/readyz|/metrics"';

/** A metric of the chosen installation. */
export function series(metric: string, ...matchers: string[]): string {
  return `${metric}{${['job="usher"', 'namespace=~"$namespace"', ...matchers].join(', ')}}`;
}

export function rate(metric: string, ...matchers: string[]): string {
  return `rate(${series(metric, ...matchers)}[$__rate_interval])`;
}

/** The share of a counter's growth that `part` matches: 0, and not a gap, where it matches none. */
export function share(metric: string, part: string, ...matchers: string[]): string {
  const whole = `sum(${rate(metric, ...matchers)})`;
  return `(sum(${rate(metric, ...matchers, part)}) or vector(0)) / ${whole}`;
}

export function query(expression: string, legend: string): DataqueryBuilder {
  return new DataqueryBuilder().refId('A').expr(expression).legendFormat(legend).range();
}
