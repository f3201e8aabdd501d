import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { InputError } from '../../models/input-error.js';
import { ModelStore } from '../../models/store/model-store.js';
import { buildApp } from '../api/app.js';
import { Metrics } from '../api/metrics.js';
import { ModelFollower } from './model-follower.js';

export interface ServiceOptions {
  /** The model store. */
  readonly model: string;
  readonly host: string;
  readonly port: number;
  readonly apiKey?: string;
  readonly logger: Logger;
}

export interface Service {
  readonly url: string;
  stop(): Promise<void>;
}

/** Resolves once the service is ready. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const { host, port, apiKey, logger } = options;
  const metrics = new Metrics();
  const follower = new ModelFollower(new ModelStore(options.model), metrics, logger);
  await follower.load();
  const server = createServer(buildApp({ source: follower, metrics, logger, apiKey }));
  await once(server.listen(port, host), 'listening').catch((error: Error) => {
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${error.message}`);
  });
  const stopping = new AbortController();
  const following = follower.follow(stopping.signal);
  const name = host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    async stop() {
      await once(server.close(), 'close');
      stopping.abort();
      await following;
    },
  };
}
