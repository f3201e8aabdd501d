import {
  BigValueColorMode,
  BigValueGraphMode,
  ReduceDataOptionsBuilder,
  VizLegendOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import * as heatmap from '@grafana/grafana-foundation-sdk/heatmap';
import { type DataqueryBuilder, PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { DATASOURCE } from './queries.js';

/** A third of a row. */
export function graph(
  title: string,
  unit: string,
  target: DataqueryBuilder,
): timeseries.PanelBuilder {
  return new timeseries.PanelBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(target)
    .unit(unit)
    .min(0)
    .legend(new VizLegendOptionsBuilder().showLegend(true))
    .span(8)
    .height(8);
}

/** The present value, in a quarter of a row. */
export function figure(title: string, unit: string, target: DataqueryBuilder): stat.PanelBuilder {
  return new stat.PanelBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(target.instant())
    .unit(unit)
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .colorMode(BigValueColorMode.None)
    .graphMode(BigValueGraphMode.None)
    .span(6)
    .height(4);
}

/** A histogram's own buckets over time, across a whole row. */
export function bucketMap(
  title: string,
  unit: string,
  target: DataqueryBuilder,
): heatmap.PanelBuilder {
  return new heatmap.PanelBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(target.format(PromQueryFormat.Heatmap))
    .calculate(false)
    .yAxis(new heatmap.YAxisConfigBuilder().unit(unit))
    .maxDataPoints(120)
    .span(24)
    .height(8);
}
