import { setTimeout } from 'node:timers/promises';
import type { Id } from '../../models/ids.js';
import { keyCheck, type Keys } from '../api/api-key.js';
import { Backend, type BackendOptions } from './backend.js';
import { HttpServer, type Timeouts } from './http-server.js';
import { takesWrites } from './rating-writer.js';

export interface ServiceSettings extends Omit<BackendOptions, 'logger' | 'pool'>, Keys, Timeouts {
  readonly host: string;
  readonly port: number;
  /** Takes ratings without a key even beyond loopback. */
  readonly allowOpenWrites?: boolean;
  /** How long it goes on serving, though not ready, once it is told to stop. */
  readonly drainSeconds?: number;
}

export interface Service {
  readonly url: string;
  /** Resolves once a model is served, to one of its users. */
  readonly ready: Promise<{ readonly userId?: Id }>;
  stop(): Promise<void>;
}

/** Resolves once the service listens. Unless it is to wait for a model, it is then ready. */
export async function startService(options: ServiceSettings & BackendOptions): Promise<Service> {
  const { apiKey, readKey, logger, drainSeconds = 0 } = options;
  // Bad keys are refused before anything is opened.
  keyCheck(options);
  const backend = await Backend.open(options);
  const server = await HttpServer.listen(options.host, options.port, options).catch(
    async (error: unknown) => {
      await backend.close();
      throw error;
    },
  );
  let draining = false;
  const isDraining = (): boolean => draining;
  server.handle(
    backend.app({ apiKey, readKey, takesWrites: takesWrites(server.address, options), isDraining }),
  );

  const stop = async (): Promise<void> => {
    draining = true;
    logger.info({ drainSeconds }, 'stopping');
    await setTimeout(1000 * drainSeconds);
    await server.close();
    await backend.close();
    logger.info('stopped');
  };
  let stopped: Promise<void> | undefined;
  const { follower } = backend;
  return {
    url: server.url,
    ready: follower.loaded.then(() => ({ userId: follower.model?.ratings.users.idAt(0) })),
    stop: () => (stopped ??= stop()),
  };
}
