import { lookup } from 'node:dns/promises';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../common/input-error.js';
import type { Id } from '../../models/ids.js';
import { type Access, checkAccess, isLoopback } from '../api/access.js';
import { Backend, type BackendOptions } from './backend.js';
import { HttpServer, type Timeouts } from './http-server.js';

export interface ServiceSettings extends Omit<BackendOptions, 'logger' | 'pool'>, Access, Timeouts {
  readonly host: string;
  readonly port: number;
  readonly querySeconds?: number;
  /** How long it goes on serving, though not ready, once it is told to stop. */
  readonly drainSeconds?: number;
}

export interface Service {
  readonly url: string;
  /** Resolves once a model is served, to one of its users. */
  readonly ready: Promise<{ readonly userId?: Id }>;
  stop(): Promise<void>;
}

/** Resolves once the service listens. Unless it waits for a model or its log, it is then ready. */
export async function startService(options: ServiceSettings & BackendOptions): Promise<Service> {
  const { logger, drainSeconds = 0 } = options;
  // Before anything is opened.
  const { address } = await lookup(options.host).catch(({ message }: Error) => {
    throw new InputError(`Cannot listen on ${options.host}: ${message}`);
  });
  const access = { ...options, listensOnLoopback: isLoopback(address || '::') };
  checkAccess(access);
  const backend = await Backend.open(options);
  const server = await HttpServer.listen(address || options.host, options.port, options).catch(
    async (error: unknown) => {
      await backend.close();
      throw error;
    },
  );
  let draining = false;
  const isDraining = (): boolean => draining;
  server.handle(backend.app({ ...access, isDraining }));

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
