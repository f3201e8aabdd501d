import { resolve } from 'node:path';
import type { Express } from 'express';
import type { Logger } from 'pino';
import { isStoreOutage } from '../../models/store/blob-store.js';
import { ModelStore } from '../../models/store/model-store.js';
import type { Access } from '../api/access.js';
import { type AppOptions, buildApp } from '../api/app.js';
import { Metrics } from '../api/metrics.js';
import { Problem } from '../api/problem.js';
import type { Records } from '../api/route.js';
import { LiveRatings } from '../ratings/live-ratings.js';
import { LogUnavailableError } from '../ratings/log-errors.js';
import { type LogChoice, StoreLog } from '../ratings/store-log.js';
import { LiveTally } from '../ratings/tally/live-tally.js';
import { Scheduler } from '../training/scheduler.js';
import type { TrainingPlan } from '../training/training-plan.js';
import { ModelFollower } from './model-follower.js';
import { ratingWriter } from './rating-writer.js';
import type { WorkerPool } from './worker-calls.js';
import { countStalls, pollLog } from './upkeep.js';

export interface BackendOptions {
  /** The model store. */
  readonly model: string;
  /** Unless one is named, the service is read-only. */
  readonly ratingsLog?: LogChoice;
  /** Starts at once, and becomes ready when the store has a model. */
  readonly waitForModel?: boolean;
  /** Fails where it would otherwise start, and wait for a log that is away. */
  readonly mustBeReady?: boolean;
  /** With it, the service trains by itself. */
  readonly training?: TrainingPlan;
  readonly logger: Logger;
  /** Given where this is one worker of several. */
  readonly pool?: WorkerPool;
}

/** What stands behind the routes: the store's current model, kept level with the ratings log. */
export class Backend {
  readonly follower: ModelFollower;
  private readonly store: ModelStore;
  private readonly live: LiveRatings;
  private readonly tally: LiveTally;
  private readonly scheduler: Scheduler | undefined;
  private readonly metrics: Metrics;
  private readonly ending = new AbortController();
  private upkeep: Promise<void>[] = [];

  private constructor(private readonly options: BackendOptions) {
    const { logger, pool, training, model, ratingsLog } = options;
    const store = (this.store = new ModelStore(model));
    const live = (this.live = new LiveRatings(
      new StoreLog(store, ratingsLog, { create: true, isFollowed: true }),
      logger,
    ));
    this.metrics = new Metrics({
      logLagSeconds: () => live.lagSeconds,
      ofAllWorkers: pool && (() => pool.callAll('metrics')),
    });
    this.tally = new LiveTally(live, (event, list) => this.metrics.eventCounted(event, list));
    if (ratingsLog) live.onEntered = this.tally.note;
    pool?.join({
      metrics: () => this.metrics.snapshot(),
      catchUp: () =>
        live.catchUp().catch((error: unknown) => {
          // A worker that has closed its log must not fail the last writes of the others.
          if (!this.ending.signal.aborted) throw error;
        }),
    });
    this.follower = new ModelFollower(store, this.metrics, logger, live);
    if (!training) return;
    const ownPaths = [model, ratingsLog || model].map((place) => resolve(place));
    const parts = {
      store,
      live,
      source: this.follower,
      ownPaths,
      metrics: this.metrics.training,
      logger,
    };
    this.scheduler = new Scheduler(training, parts, this.ending.signal);
  }

  static async open(options: BackendOptions): Promise<Backend> {
    const backend = new Backend(options);
    try {
      await (options.waitForModel ? backend.live.connect() : backend.loadFirst());
    } catch (error) {
      // A log that is the wrong one stops the start. One that is only away keeps the service from being ready.
      const canWait =
        error instanceof LogUnavailableError
          ? !options.mustBeReady
          : options.waitForModel && isStoreOutage(error);
      if (!canWait) {
        await backend.close();
        throw error;
      }
    }
    const { follower, live, metrics, ending, scheduler } = backend;
    backend.upkeep = [
      follower.follow(ending.signal),
      countStalls(metrics, ending.signal),
      pollLog(live, ending.signal),
      ...(scheduler ? [scheduler.run()] : []),
    ];
    return backend;
  }

  app(settings: Access & Pick<AppOptions, 'isDraining' | 'querySeconds'>): Express {
    const { follower: source, metrics, live, store, scheduler } = this;
    const { logger, pool, ratingsLog } = this.options;
    // The client's next request may reach any worker.
    const show = (): Promise<unknown> => (pool ? pool.callAll('catchUp') : live.catchUp());
    const writeEntries = ratingsLog
      ? ratingWriter(live, this.tally, show, metrics, logger)
      : undefined;
    const records: Records = {
      trainings: () => store.trainings.list(),
      trainsItself: scheduler !== undefined,
      entriesOf: (userId, pause) => live.entriesOf(userId, pause).catch(asOutage),
      tally: () => this.tally.current().catch(() => asOutage(new LogUnavailableError())),
      hasKey: async (key) => (await live.storeLog.log?.hasKey(key).catch(asOutage)) ?? false,
    };
    const requestTraining = scheduler?.request.bind(scheduler);
    return buildApp({
      ...settings,
      source,
      metrics,
      logger,
      records,
      writeEntries,
      requestTraining,
    });
  }

  async close(): Promise<void> {
    this.ending.abort();
    for (const loop of this.upkeep) await loop;
    this.follower.retire();
    await this.tally.close();
    await this.live.storeLog.close();
  }

  private async loadFirst(): Promise<void> {
    if (this.scheduler) {
      // It makes the log, which the training reads.
      await this.live.connect();
      await this.scheduler.trainFirst();
    }
    await this.follower.load();
  }
}

function asOutage(error: unknown): never {
  throw error instanceof LogUnavailableError
    ? new Problem(503, 'The ratings log is unavailable.')
    : error;
}
