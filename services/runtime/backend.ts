import type { Express } from 'express';
import type { Logger } from 'pino';
import { ModelStore } from '../../models/store/model-store.js';
import type { Keys } from '../api/api-key.js';
import { buildApp } from '../api/app.js';
import { Metrics } from '../api/metrics.js';
import type { WriteEntries } from '../api/route.js';
import { LiveRatings } from '../ratings/live-ratings.js';
import { LogUnavailableError } from '../ratings/log-errors.js';
import { openLog } from '../ratings/open-log.js';
import type { RatingsLog } from '../ratings/ratings-log.js';
import { ModelFollower } from './model-follower.js';
import { ratingWriter, refuseWrites, WRITES_CLOSED } from './rating-writer.js';
import type { WorkerPool } from './worker-calls.js';
import { countStalls, pollLog } from './upkeep.js';

export interface BackendOptions {
  /** The model store. */
  readonly model: string;
  /** A SQLite file or a `postgres://` URL. Without one, the service is read-only. */
  readonly ratingsLog?: string;
  /** Starts at once, and becomes ready when the store has a model. */
  readonly waitForModel?: boolean;
  /** Serves no model before the log has been read, so that nobody who was erased is ever shown. */
  readonly waitForLog?: boolean;
  readonly logger: Logger;
  /** Given where this is one worker of several. */
  readonly pool?: WorkerPool;
}

interface Access extends Keys {
  readonly takesWrites: boolean;
  readonly isDraining?: () => boolean;
}

/** What stands behind the routes: the store's current model, kept level with the ratings log. */
export class Backend {
  readonly follower: ModelFollower;
  private readonly live?: LiveRatings;
  private readonly metrics: Metrics;
  private readonly ending = new AbortController();
  private upkeep: (Promise<void> | undefined)[] = [];

  private constructor(
    private readonly options: BackendOptions,
    private readonly log?: RatingsLog,
  ) {
    const { logger, pool } = options;
    const live = (this.live = log && new LiveRatings(log, logger, options.waitForLog));
    this.metrics = new Metrics({
      logLagSeconds: () => live?.lagSeconds ?? 0,
      ofAllWorkers: pool && (() => pool.callAll('metrics')),
    });
    pool?.join({
      metrics: () => this.metrics.snapshot(),
      catchUp: async () =>
        live?.catchUp().catch((error: unknown) => {
          // A worker that has closed its log must not fail the last writes of the others.
          if (!this.ending.signal.aborted) throw error;
        }),
    });
    this.follower = new ModelFollower(new ModelStore(options.model), this.metrics, logger, live);
  }

  static async open(options: BackendOptions): Promise<Backend> {
    const log = options.ratingsLog === undefined ? undefined : await openLog(options.ratingsLog);
    const backend = new Backend(options, log);
    try {
      // A log that is the wrong file or format stops the start; one that is only away does not.
      await log?.check().catch((error: unknown) => {
        if (!(error instanceof LogUnavailableError)) throw error;
      });
      if (!options.waitForModel) await backend.follower.load();
    } catch (error) {
      await backend.close();
      throw error;
    }
    const { follower, live, metrics, ending } = backend;
    backend.upkeep = [
      follower.follow(ending.signal),
      countStalls(metrics, ending.signal),
      live && pollLog(live, ending.signal),
    ];
    return backend;
  }

  app({ takesWrites, ...access }: Access): Express {
    const { follower: source, metrics, live } = this;
    const writeEntries = live && this.writerTo(live, takesWrites);
    return buildApp({ ...access, source, metrics, logger: this.options.logger, writeEntries });
  }

  async close(): Promise<void> {
    this.ending.abort();
    for (const loop of this.upkeep) await loop;
    this.follower.retire();
    await this.log?.close();
  }

  private writerTo(live: LiveRatings, takesWrites: boolean): WriteEntries {
    const { logger, pool } = this.options;
    if (!takesWrites) {
      logger.warn(WRITES_CLOSED);
      return refuseWrites;
    }
    // The client's next request may reach any worker.
    const show = (): Promise<unknown> => (pool ? pool.callAll('catchUp') : live.catchUp());
    return ratingWriter(live, show, this.metrics, logger);
  }
}
