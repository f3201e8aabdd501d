import {
  AggregatorRegistry,
  collectDefaultMetrics,
  Counter,
  Gauge,
  Histogram,
  type Metric,
  Registry,
} from 'prom-client';
import { ownShareOfMemory } from '../../common/memory.js';
import { ALGORITHM_NAMES } from '../../models/algorithms/index.js';
import type { UserEvent } from '../../models/events/event-fields.js';
import {
  type ListSource,
  PlacementNames,
  sourceOf,
  UNKNOWN,
} from '../../models/insights/recommendation-id.js';
import type { Manifest } from '../../models/store/manifest.js';
import type { NewEntry } from '../ratings/batch-text.js';
import { TrainingMetrics } from '../training/training-metrics.js';
import { Problem } from './problem.js';

const LATENCY_BUCKETS = [
  0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10,
];

const MOST_PLACEMENTS = 100;
/** What stands in the `recommendationId` of a list that no algorithm made. */
const LIST_MAKERS: readonly string[] = [...ALGORITHM_NAMES, 'search', 'similar', 'catalogue'];

/** An answer that is a list, or has some. */
interface Lists {
  readonly recommendationId?: string;
  readonly results?: readonly Lists[];
  readonly rows?: readonly Lists[];
}

/** Node's own metrics. All apps share them, since their timers and observers can never be stopped. */
const ofProcess = new Registry();

/** The metrics of one process, as plain data. */
export type MetricsSnapshot = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

export interface MetricsSources {
  readonly logLagSeconds?: () => number;
  /** Given where this app is one worker of several. */
  readonly ofAllWorkers?: () => Promise<MetricsSnapshot[]>;
}

/** The metrics of one app, in a registry of their own. */
export class Metrics {
  private readonly registry = new Registry();

  readonly training = new TrainingMetrics(this.registry);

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

  readonly stalledSeconds = new Counter({
    name: 'usher_event_loop_stalled_seconds_total',
    help: 'Time in which the process answered nothing, counting only stalls of over 200 ms',
    registers: [this.registry],
  });

  readonly lastWrite = new Gauge({
    name: 'usher_last_write_timestamp_seconds',
    help: 'When a write last succeeded, and when one last failed; 0 if none has',
    labelNames: ['result'],
    aggregator: 'max',
    registers: [this.registry],
  });

  readonly storeUnreachable = new Gauge({
    name: 'usher_model_store_unreachable',
    help: '1 while the model store does not answer',
    aggregator: 'max',
    registers: [this.registry],
  });

  readonly heldBack = new Gauge({
    name: 'usher_model_held_back',
    help: '1 if the guard did not publish the latest training',
    aggregator: 'max',
    registers: [this.registry],
  });

  private readonly ratingsAccepted = new Counter({
    name: 'usher_ratings_accepted_total',
    help: 'Ratings that this service has stored in the log',
    registers: [this.registry],
  });

  private readonly eventsAccepted = new Counter({
    name: 'usher_events_accepted_total',
    help: 'Events and other entries that this service has stored in the log, ratings included',
    labelNames: ['type'],
    registers: [this.registry],
  });

  private readonly recommendationEvents = new Counter({
    name: 'usher_recommendation_events_total',
    help: 'Events that this service has stored, by the list that led to them. A viewing is one watch',
    labelNames: ['algorithm', 'placement', 'type'],
    registers: [this.registry],
  });

  private readonly lists = new Counter({
    name: 'usher_lists_total',
    help: 'Lists of titles served, by where they are shown',
    labelNames: ['placement'],
    registers: [this.registry],
  });

  private readonly placements = new PlacementNames(MOST_PLACEMENTS);

  private readonly logLag = new Gauge({
    name: 'usher_ratings_log_lag_seconds',
    help: 'Time since the service last held all of the ratings log; 0 without a log',
    aggregator: 'max',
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

  constructor(private readonly sources: MetricsSources = {}) {
    if (ofProcess.getMetricsAsArray().length === 0) collectDefaultMetrics({ register: ofProcess });
    for (const { name } of ofProcess.getMetricsAsArray())
      this.registry.registerMetric(ofProcess.getSingleMetric(name) as Metric);
    // A series that starts at 0 lets an alert see the very first failure.
    this.modelLoads.inc({ result: 'failure' }, 0);
    for (const result of ['success', 'failure']) this.lastWrite.set({ result }, 0);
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

  entriesStored(entries: readonly NewEntry[]): void {
    // Tallied first, since a labelled counter is slow beside a large batch.
    const counts = new Map<string, number>();
    for (const { type } of entries) counts.set(type, (counts.get(type) ?? 0) + 1);
    for (const [type, count] of counts) this.eventsAccepted.inc({ type }, count);
    this.ratingsAccepted.inc(counts.get('rate') ?? 0);
  }

  /** A client's own text must not make labels without end. */
  eventCounted({ type }: UserEvent, { algorithm, placement }: ListSource): void {
    const isOurs = LIST_MAKERS.includes(algorithm);
    this.recommendationEvents.inc({
      algorithm: isOurs ? algorithm : UNKNOWN,
      placement: this.placements.of(isOurs ? placement : UNKNOWN),
      type,
    });
  }

  listsServed({ recommendationId, results, rows }: Lists): void {
    if (typeof recommendationId === 'string')
      this.lists.inc({ placement: this.placements.of(sourceOf(recommendationId).placement) });
    for (const list of results ?? rows ?? []) this.listsServed(list);
  }

  /** For a sum over workers, in which the model that they share must count once. */
  async snapshot(): Promise<MetricsSnapshot> {
    const [snapshot, bytes] = await Promise.all([
      this.updated().getMetricsAsJSON(),
      ownShareOfMemory(),
    ]);
    const resident = snapshot.find(({ name }) => name === 'process_resident_memory_bytes');
    if (resident && bytes) resident.values = [{ labels: {}, value: bytes }];
    return snapshot;
  }

  async text(): Promise<string> {
    const { ofAllWorkers } = this.sources;
    if (!ofAllWorkers) return this.updated().metrics();
    // A sum that lacked one worker would look like a reset of every counter.
    const snapshots = await ofAllWorkers().catch(() => {
      throw new Problem(503, 'A worker does not answer.');
    });
    return AggregatorRegistry.aggregate(snapshots).metrics();
  }

  private updated(): Registry {
    this.logLag.set(this.sources.logLagSeconds?.() ?? 0);
    return this.registry;
  }
}
