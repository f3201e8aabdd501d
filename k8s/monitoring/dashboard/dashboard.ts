import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import {
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  DatasourceVariableBuilder,
  QueryVariableBuilder,
  RowBuilder,
  VariableRefresh,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { bucketMap, figure, graph } from './panels.js';
import { DATASOURCE, FROM_CLIENTS, query, rate, REQUESTS, series, share } from './queries.js';

const buckets = rate(`${REQUESTS}_bucket`, FROM_CLIENTS);
const requests = (...matchers: string[]): string =>
  rate(`${REQUESTS}_count`, FROM_CLIENTS, ...matchers);
const perInstance = (metric: string): ReturnType<typeof query> =>
  query(series(metric), '{{instance}}');

/** Rows by title. The panels of each fill whole lines, which the SDK's layout relies on. */
const rows = {
  Now: [
    figure('Replicas up', 'none', query(`sum(${series('up')})`, 'replicas')),
    figure(
      'Server errors',
      'percentunit',
      query(share(`${REQUESTS}_count`, 'status=~"5.."', FROM_CLIENTS), '5xx'),
    ),
    figure(
      'Model version',
      'none',
      query(`count by (version) (${series('usher_model_info')} == 1)`, '{{version}}'),
    ).textMode(BigValueTextMode.Name),
    figure(
      'Model age',
      's',
      query(`time() - min(${series('usher_model_trained_timestamp_seconds')} > 0)`, 'oldest'),
    ),
  ],
  Latency: [
    ...[50, 95, 99].map((percentile) =>
      graph(
        `p${percentile} by route`,
        's',
        query(
          `histogram_quantile(${percentile / 100}, sum by (route, le) (${buckets}))`,
          '{{route}}',
        ),
      ),
    ),
    bucketMap('Latency of all routes', 's', query(`sum by (le) (${buckets})`, '{{le}}')),
  ],
  Traffic: [
    graph('Requests by route', 'reqps', query(`sum by (route) (${requests()})`, '{{route}}')),
    graph(
      'Errors by route and status',
      'reqps',
      query(`sum by (route, status) (${requests('status=~"[45].."')})`, '{{status}} {{route}}'),
    ).noValue('No errors'),
    graph(
      'Fallback share',
      'percentunit',
      query(share('usher_recommendations_total', 'fallback="popular"'), 'popular'),
    ).description('Recommendations that gave popular movies, because the user was unknown.'),
  ],
  'Take-up': [
    graph(
      'Take-up by placement',
      'none',
      query(
        `sum by (placement) (${rate('usher_recommendation_events_total', 'type="watch"')}) / sum by (placement) (${rate('usher_lists_total')})`,
        '{{placement}}',
      ),
    )
      .description('Viewings per list served. A viewing counts once, for the list that led to it.')
      .noValue('No event names a list')
      .span(12),
    graph(
      'Events by type',
      'wps',
      query(`sum by (type) (${rate('usher_events_accepted_total')})`, '{{type}}'),
    ).span(12),
  ],
  Process: [
    graph(
      'Time stalled',
      'percentunit',
      query(rate('usher_event_loop_stalled_seconds_total'), '{{instance}}'),
    ).description('The share of the time in which a replica answered nothing for over 200 ms.'),
    graph('Resident memory', 'bytes', perInstance('process_resident_memory_bytes')).description(
      'It doubles during a roll-over, and then falls back.',
    ),
    graph('CPU cores in use', 'none', query(rate('process_cpu_seconds_total'), '{{instance}}')),
  ],
  'Model and ratings': [
    graph(
      'Model quality',
      'none',
      query(`avg by (metric) (${series('usher_model_quality')})`, '{{metric}}'),
    )
      .description('What training measured on its validation data.')
      .span(12),
    graph(
      'Model loads',
      'none',
      query(`sum by (result) (${series('usher_model_loads_total')})`, '{{result}}'),
    )
      .description('Since each replica started. A failure is a version that was refused.')
      .span(12),
    graph(
      'Trainings running',
      'none',
      query(`max(${series('usher_training_running')})`, 'running'),
    ),
    graph(
      'Trainings failed in a row',
      'none',
      query(`max(${series('usher_training_failures')})`, 'failed'),
    ).description('Under usher run. GET /trainings has the cause.'),
    graph(
      'Time of the latest training',
      's',
      query(`max(${series('usher_training_seconds')})`, 'time'),
    ),
    graph(
      'Ratings accepted',
      'wps',
      query(`sum(${rate('usher_ratings_accepted_total')})`, 'ratings'),
    ).span(12),
    graph('Ratings log lag', 's', perInstance('usher_ratings_log_lag_seconds')).span(12),
  ],
};

/** In Grafana's classic schema, which both file provisioning and the sidecar read. */
export function usherDashboard(): Dashboard {
  const dashboard = new DashboardBuilder('Usher')
    .uid('usher')
    .readonly()
    .refresh('30s')
    .time({ from: 'now-1h', to: 'now' })
    .tooltip(DashboardCursorSync.Crosshair)
    .withVariable(new DatasourceVariableBuilder('datasource').type('prometheus'))
    .withVariable(
      new QueryVariableBuilder('namespace')
        .datasource(DATASOURCE)
        .query('label_values(up{job="usher"}, namespace)')
        .refresh(VariableRefresh.OnDashboardLoad)
        // Outside Kubernetes there is no such label, and this matches its absence too.
        .includeAll(true)
        .allValue('.*')
        .current({ text: 'All', value: '$__all' }),
    );
  let id = 0;
  for (const [title, panels] of Object.entries(rows)) {
    dashboard.withRow(new RowBuilder(title).id(++id));
    for (const panel of panels) dashboard.withPanel(panel.id(++id));
  }
  return dashboard.build();
}
