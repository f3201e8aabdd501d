import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Id } from '../../models/ids.js';
import { ModelStore } from '../../models/store/model-store.js';
import { buildApp } from '../api/app.js';
import { Metrics } from '../api/metrics.js';
import type { WriteRatings } from '../api/route.js';
import { LiveRatings } from '../ratings/live-ratings.js';
import { LogUnavailableError } from '../ratings/log-errors.js';
import { openLog } from '../ratings/open-log.js';
import { HttpServer } from './http-server.js';
import { ModelFollower } from './model-follower.js';
import { ratingWriter, refuseWrites, takesWrites, WRITES_CLOSED } from './rating-writer.js';
import type { Team } from './team.js';
import { pollLog } from './upkeep.js';

export interface ServiceSettings {
  /** The model store. */
  readonly model: string;
  readonly host: string;
  readonly port: number;
  readonly apiKey?: string;
  /** A SQLite file or a `postgres://` URL. Without one, the service is read-only. */
  readonly ratingsLog?: string;
  /** Takes ratings without a key even beyond loopback. */
  readonly allowOpenWrites?: boolean;
  /** Listens at once, and becomes ready when the store has a model. */
  readonly waitForModel?: boolean;
  /** How long it goes on serving, though not ready, once it is told to stop. */
  readonly drainSeconds?: number;
}

export interface ServiceOptions extends ServiceSettings {
  readonly logger: Logger;
  /** Given where this is one worker of several. */
  readonly team?: Team;
}

export interface Service {
  readonly url: string;
  /** Resolves once a model is served, to one of its users. */
  readonly ready: Promise<{ readonly userId?: Id }>;
  stop(): Promise<void>;
}

/** Resolves once the service listens. Unless it is to wait for a model, it is then ready. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const { apiKey, logger, team } = options;
  const log = options.ratingsLog === undefined ? undefined : await openLog(options.ratingsLog);
  const live = log && new LiveRatings(log, logger);
  const metrics = new Metrics({
    logLagSeconds: () => live?.lagSeconds ?? 0,
    ofAllWorkers: team && (() => team.ask('metrics')),
  });
  const ending = new AbortController();
  team?.answer({
    metrics: () => metrics.snapshot(),
    catchUp: async () =>
      live?.catchUp().catch((error: unknown) => {
        // A worker that has closed its log must not fail the last writes of the others.
        if (!ending.signal.aborted) throw error;
      }),
  });
  const follower = new ModelFollower(new ModelStore(options.model), metrics, logger, live);

  let server: HttpServer;
  try {
    // A log that is the wrong file or format stops the start; one that is only away does not.
    await log?.check().catch((error: unknown) => {
      if (!(error instanceof LogUnavailableError)) throw error;
    });
    if (!options.waitForModel) await follower.load();
    server = await HttpServer.listen(options.host, options.port);
  } catch (error) {
    follower.retire();
    await log?.close();
    throw error;
  }

  let draining = false;
  const writeRatings = live && writerFor(server, live, metrics, options);
  const isDraining = (): boolean => draining;
  server.handle(buildApp({ source: follower, metrics, logger, apiKey, writeRatings, isDraining }));
  const upkeep = [follower.follow(ending.signal), live && pollLog(live, ending.signal)];

  const stop = async (): Promise<void> => {
    const { drainSeconds = 0 } = options;
    draining = true;
    logger.info({ drainSeconds }, 'stopping');
    await setTimeout(1000 * drainSeconds);
    await server.close();
    ending.abort();
    for (const loop of upkeep) await loop;
    follower.retire();
    await log?.close();
    logger.info('stopped');
  };
  let stopped: Promise<void> | undefined;
  return {
    url: server.url,
    ready: follower.loaded.then(() => ({ userId: follower.model?.ratings.users.idAt(0) })),
    stop: () => (stopped ??= stop()),
  };
}

function writerFor(
  server: HttpServer,
  live: LiveRatings,
  metrics: Metrics,
  { logger, team, ...settings }: ServiceOptions,
): WriteRatings {
  if (!takesWrites(server.address, settings)) {
    logger.warn(WRITES_CLOSED);
    return refuseWrites;
  }
  // The client's next request may reach any worker.
  const show = (): Promise<unknown> => (team ? team.ask('catchUp') : live.catchUp());
  return ratingWriter(live, show, metrics, logger);
}
