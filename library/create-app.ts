import type { Express } from 'express';
import { InputError } from '../common/input-error.js';
import { Backend } from '../services/runtime/backend.js';
import { createLogger } from '../services/runtime/logger.js';
import { checkOptions } from './check-options.js';

export interface AppOptions {
  /** The model store. */
  readonly model: string;
  /** With it, requests need `Authorization: Bearer KEY`. */
  readonly apiKey?: string;
  /** A SQLite file or a `postgres://` URL. Without one, the app is read-only. */
  readonly ratingsLog?: string;
  /** Takes ratings without an API key: for an app that guards them itself. */
  readonly allowOpenWrites?: boolean;
  /** Of the JSON lines on standard error. The default is `warn`; `info` logs each request. */
  readonly logLevel?: 'info' | 'warn' | 'error' | 'silent';
}

export interface UsherApp extends Express {
  /** Stops following the store and closes the log. Close your server first. */
  close(): Promise<void>;
}

/** All that `usher serve` serves, as an Express app to listen with or to mount. It follows the store. */
export async function createApp(options: AppOptions): Promise<UsherApp> {
  checkOptions(options, ['model'], ['apiKey', 'ratingsLog', 'allowOpenWrites', 'logLevel']);
  const { model, apiKey, ratingsLog, allowOpenWrites, logLevel = 'warn' } = options;
  // The app cannot tell whether it will be reached from beyond loopback.
  if (ratingsLog !== undefined && !apiKey && !allowOpenWrites) {
    throw new InputError('With a ratingsLog, give an apiKey, or set allowOpenWrites.');
  }
  const backend = await Backend.open({ model, ratingsLog, logger: createLogger(logLevel, 0) });
  return Object.assign(backend.app({ apiKey, takesWrites: true }), {
    close: () => backend.close(),
  });
}
