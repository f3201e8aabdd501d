import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Manifest } from '../../models/store/manifest.js';

const LATENCY_BUCKETS = [
  0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10,
];

/** The metrics of one app, in a registry of their own. */
export class Metrics {
  private readonly registry = new Registry();

  readonly requestDuration = new Histogram({
    name: 'usher_http_request_duration_seconds',
    help: 'Time from the arrival of a request to the end of its answer',
    labelNames: ['route', 'method', 'status'],
    buckets: LATENCY_BUCKETS,
    registers: [this.registry],
  });

  readonly recommendations = new Counter({
    name: 'usher_recommendations_total',
    help: 'Lists recommended, by the algorithm asked for and the fallback used',
    labelNames: ['algorithm', 'fallback'],
    registers: [this.registry],
  });

  readonly modelLoads = new Counter({
    name: 'usher_model_loads_total',
    help: 'Attempts to load a model version',
    labelNames: ['result'],
    registers: [this.registry],
  });

  private readonly modelInfo = new Gauge({
    name: 'usher_model_info',
    help: 'The model version being served',
    labelNames: ['version'],
    aggregator: 'max',
    registers: [this.registry],
  });

  private readonly modelTrained = new Gauge({
    name: 'usher_model_trained_timestamp_seconds',
    help: 'When the model being served was trained',
    aggregator: 'min',
    registers: [this.registry],
  });

  private readonly modelQuality = new Gauge({
    name: 'usher_model_quality',
    help: 'What training measured on its validation data',
    labelNames: ['metric'],
    aggregator: 'first',
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // A series that starts at 0 lets an alert see the very first failure.
    this.modelLoads.inc({ result: 'failure' }, 0);
  }

  get contentType(): string {
    return this.registry.contentType;
  }

  modelLoaded({ version, trainedAt, quality }: Manifest): void {
    this.modelLoads.inc({ result: 'success' });
    this.modelInfo.reset();
    this.modelInfo.set({ version }, 1);
    this.modelTrained.set(Date.parse(trainedAt) / 1000);
    this.modelQuality.reset();
    for (const [metric, value] of Object.entries(quality)) this.modelQuality.set({ metric }, value);
  }

  text(): Promise<string> {
    return this.registry.metrics();
  }
}
